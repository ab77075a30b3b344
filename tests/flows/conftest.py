import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import pytest

QUIET = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}


def _until(condition, limit_s=240):
    deadline = time.monotonic() + limit_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.05)
    return result


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture(scope="session")
def until():
    return _until


@pytest.fixture(scope="session")
def free_port():
    return _free_port


class Process(subprocess.Popen):
    """`python -m ...` in a process group of its own, as a shell would start it."""

    def __init__(self, log, *arguments, env=None, **options):
        self._log = log
        with log.open("wb") as stream:
            super().__init__(
                [sys.executable, "-m", *map(str, arguments)],
                stdout=stream,
                stderr=stream,
                env=os.environ | QUIET | (env or {}),
                start_new_session=True,
                **options,
            )

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8")

    def family(self):
        return psutil.Process(self.pid).children(recursive=True)

    def end(self):
        if self.poll() is None:
            for process in (*self.family(), self):
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        self.wait()


@pytest.fixture
def start(tmp_path_factory):
    logs, started = tmp_path_factory.mktemp("logs"), []

    def start(*arguments, **options):
        started.append(Process(logs / f"{len(started)}.log", *arguments, **options))
        return started[-1]

    yield start
    for process in started:
        process.end()


@pytest.fixture(scope="module")
def _real_server(tmp_path_factory):
    home, port = tmp_path_factory.mktemp("server"), _free_port()
    settings = {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_UI_ENABLED": "false",
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "1",
    }
    command = ("prefect", "server", "start", "--host", "127.0.0.1", "--port", port)
    server = Process(Path(home, "log"), *command, env=settings, cwd=home)
    try:
        with httpx.Client(base_url=f"http://127.0.0.1:{port}/api", trust_env=False, timeout=60) as api:

            def is_up():
                assert server.poll() is None, server.output
                with suppress(httpx.TransportError):
                    return api.get("health").is_success

            _until(is_up)
            yield api
    finally:
        server.end()


@pytest.fixture
def api(_real_server, monkeypatch):
    """A client of a real `prefect server start`, which PREFECT_API_URL names."""
    monkeypatch.setenv("PREFECT_API_URL", str(_real_server.base_url).rstrip("/"))
    return _real_server
