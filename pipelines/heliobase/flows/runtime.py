"""Give a flow a Prefect API to report to: the user's own, or one that lasts as long as the flow."""

import os
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from heliobase.errors import HeliobaseError

# Generous, because a first run has to compile Prefect's bytecode and create its database.
_START_LIMIT_S = 300
_LOOPBACK = "127.0.0.1"

_QUIET_DEFAULTS = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_SERVER_LOGGING_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
}


@contextmanager
def prefect_api(home: Path) -> Iterator[None]:
    """Import Prefect only inside this. Whatever the user has set in the environment is left as it is."""
    home.mkdir(parents=True, exist_ok=True)
    defaults = _QUIET_DEFAULTS | {"PREFECT_HOME": str(home)}
    with ExitStack() as stack:
        stack.enter_context(_environment({name: os.environ.get(name, value) for name, value in defaults.items()}))
        own_url = None if os.environ.get("PREFECT_API_URL") else stack.enter_context(_own_server(home))

        from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

        # A profile or a prefect.toml can name a server too, which is known only now.
        url = os.environ.get("PREFECT_API_URL") or get_current_settings().api.url or own_url
        stack.enter_context(temporary_settings({PREFECT_API_URL: url}))
        _require_answer(home / "server.log" if url == own_url else None)
        stack.callback(_send_pending_reports)
        yield


@contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


@contextmanager
def _own_server(home: Path) -> Iterator[str]:
    no_proxy = {name: f"{os.environ.get(name, '')},{_LOOPBACK}".lstrip(",") for name in ("NO_PROXY", "no_proxy")}
    lean = {
        "PREFECT_SERVER_UI_ENABLED": "false",
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    }
    with (
        _environment(no_proxy),
        (home / "server.log").open("wb") as log,
        subprocess.Popen(
            [sys.executable, "-P", "-m", "heliobase.flows.server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=lean | dict(os.environ),
            start_new_session=True,  # Ctrl-C is for the build, which still needs the server to wind down
        ) as server,
    ):
        assert server.stdout is not None
        yield f"http://{_LOOPBACK}:{server.stdout.readline().decode().strip() or 0}/api"


def _require_answer(own_log: Path | None) -> None:
    from prefect.client.orchestration import get_client

    # The port of our own server is open from the start, so the request simply waits until it is ready.
    client = get_client(httpx_settings={"timeout": _START_LIMIT_S} if own_log else None, sync_client=True)
    with client:
        error = client.api_healthcheck()
    if error and own_log:
        raise HeliobaseError(f"Prefect's temporary server did not start. See {own_log}.") from error
    if error:
        raise HeliobaseError(
            f"The Prefect server in PREFECT_API_URL does not answer ({error}). Start it, or unset the variable."
        ) from error


def _send_pending_reports() -> None:
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    EventsWorker.drain_all(timeout=30)
    APILogWorker.drain_all(timeout=30)
