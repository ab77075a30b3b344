"""Give a flow a Prefect API to report to: the user's own, or one that lasts as long as the flow."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from queue import Empty
from typing import Any

from heliobase.errors import HeliobaseError
from heliobase.flows.environment import environment
from heliobase.flows.imports import quick_imports

# Generous, because a first run has to compile Prefect's bytecode.
_START_LIMIT_S = 300
_LOOPBACK = "127.0.0.1"

NO_TELEMETRY = {"DO_NOT_TRACK": "1", "PREFECT_SERVER_ANALYTICS_ENABLED": "false"}
_NO_LOGS = {
    "PREFECT_SERVER_LOGGING_LEVEL": "CRITICAL",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "CRITICAL",
    "PREFECT_INTERNAL_LOGGING_LEVEL": "CRITICAL",
}


@contextmanager
def prefect_api(home: Path, meanwhile: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Import Prefect only inside this, or in `meanwhile`, which is called while the server starts."""
    home.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        stack.enter_context(quiet_prefect(home))
        own_url = None if os.environ.get("PREFECT_API_URL") else stack.enter_context(_own_server(home))
        with quick_imports():
            url = users_server() or own_url
        assert url is not None
        meanwhile()
        stack.enter_context(reporting_to(url, home / "server.log" if url == own_url else None))
        yield


def quiet_prefect(home: Path) -> AbstractContextManager[None]:
    """Whatever the user has set in the environment is left as it is."""
    defaults = NO_TELEMETRY | _NO_LOGS | {"PREFECT_HOME": str(home)}
    return environment({name: os.environ.get(name, value) for name, value in defaults.items()})


def users_server() -> str | None:
    """A profile or a prefect.toml can name one too, which only Prefect knows."""
    from prefect.settings import get_current_settings

    return os.environ.get("PREFECT_API_URL") or get_current_settings().api.url


@contextmanager
def reporting_to(url: str, own_log: Path | None = None) -> Iterator[None]:
    import httpx
    from prefect.settings import (
        PREFECT_API_URL,
        PREFECT_CLIENT_MAX_RETRIES,
        PREFECT_LOGGING_TO_API_ENABLED,
        temporary_settings,
    )

    # Our own server keeps no logs, and once gone does not come back.
    lean: dict[Any, Any] = {PREFECT_CLIENT_MAX_RETRIES: 1, PREFECT_LOGGING_TO_API_ENABLED: False} if own_log else {}
    with temporary_settings({PREFECT_API_URL: url, **lean}):
        _require_answer(own_log)
        patience_s = 30
        try:
            yield
        except httpx.HTTPError as error:
            patience_s = 1
            raise HeliobaseError(
                f"The Prefect server failed during the run ({error}). Finished work is kept: run the command again."
            ) from error
        except KeyboardInterrupt:
            patience_s = 1
            raise
        finally:
            send_pending_reports(patience_s)


def send_pending_reports(patience_s: float) -> None:
    # In a thread, because Prefect does not wait where an event loop is running, as in a notebook or a Dask worker.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(_drain, patience_s).result()


def _drain(patience_s: float) -> None:
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    services = list(EventsWorker._instances.values())  # type: ignore[misc]
    EventsWorker.drain_all(timeout=patience_s)
    APILogWorker.drain_all(timeout=patience_s)
    # Give up on the rest. At exit Prefect would offer each to a server that is gone, for seconds apiece.
    for service in services:
        with suppress(Empty):
            while service._queue.get_nowait() is not None:
                service._queue.task_done()
            service._queue.put(None)  # its signal to end


@contextmanager
def _own_server(home: Path) -> Iterator[str]:
    no_proxy = {name: f"{os.environ.get(name, '')},{_LOOPBACK}".lstrip(",") for name in ("NO_PROXY", "no_proxy")}
    # The user's settings are for the user's server. This one stays away from their home and database.
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    with (
        environment(no_proxy),
        (home / "server.log").open("wb") as log,
        subprocess.Popen(
            [sys.executable, "-P", "-m", "heliobase.flows.server", "--no-services"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=inherited | NO_TELEMETRY | _NO_LOGS | {"PREFECT_HOME": str(home)},
            start_new_session=True,  # Ctrl-C is for the build, which still needs the server to wind down
        ) as server,
    ):
        assert server.stdout is not None
        try:
            yield f"http://{_LOOPBACK}:{server.stdout.readline().decode().strip() or 0}/api"
        finally:
            server.kill()


def _require_answer(own_log: Path | None) -> None:
    from prefect.client.orchestration import get_client

    # The port of our own server is open from the start, so the request simply waits until it is ready.
    try:
        with get_client(httpx_settings={"timeout": _START_LIMIT_S} if own_log else None, sync_client=True) as client:
            error = client.api_healthcheck()
    except Exception as malformed:
        error = malformed
    if error and own_log:
        raise HeliobaseError(f"Prefect's temporary server did not start. See {own_log}.") from error
    if error:
        raise HeliobaseError(
            f"The Prefect server in PREFECT_API_URL does not answer ({error}). Start it, or unset the variable."
        ) from error
