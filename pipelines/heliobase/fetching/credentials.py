"""The NSRDB key and e-mail address: read from the environment for each request, and kept out of all else."""

import logging
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from heliobase.errors import UsageError

_VARIABLES = {"api_key": "NSRDB_API_KEY", "email": "NSRDB_EMAIL"}
# These log each request's URL and each response's headers.
_HTTP_LOGGERS = ("httpx", *(f"httpcore.{part}" for part in ("connection", "http11", "http2", "proxy", "socks")))
_MIN_TELLTALE_LENGTH = 8
_is_unlogged: ContextVar[bool] = ContextVar("is_unlogged", default=False)


def read_credentials() -> dict[str, str]:
    """The query parameters that the NSRDB wants."""
    values = {parameter: os.environ.get(variable, "").strip() for parameter, variable in _VARIABLES.items()}
    if unset := [_VARIABLES[name] for name, value in values.items() if not (value and value.isprintable())]:
        raise UsageError(
            f"Set {' and '.join(unset)} in the environment. The NSRDB wants a key, which is free at "
            "https://developer.nlr.gov, and an e-mail address."
        )
    return values


def redact(text: str, credentials: Mapping[str, str]) -> str:
    """Hide the values, however a server that echoes them has escaped their punctuation."""
    for value in credentials.values():
        pattern = ".{1,24}?".join(re.findall("[0-9A-Za-z]+", value)) or re.escape(value)
        text = re.sub(pattern, "[hidden]", text, flags=re.IGNORECASE)
    return text


def echoes(body: bytes, credentials: Mapping[str, str]) -> bool:
    """A very short value could be among the data by chance."""
    return any(len(value) >= _MIN_TELLTALE_LENGTH and value.encode() in body for value in credentials.values())


@contextmanager
def unlogged() -> Iterator[None]:
    """Drop what the HTTP libraries log in this thread, whatever level the user has set."""
    for name in _HTTP_LOGGERS:
        logging.getLogger(name).addFilter(_may_log)
    token = _is_unlogged.set(True)
    try:
        yield
    finally:
        _is_unlogged.reset(token)


def _may_log(_: logging.LogRecord) -> bool:
    return not _is_unlogged.get()
