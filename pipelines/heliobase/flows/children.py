"""Start child processes that leave Ctrl-C to their parent, which ends them without a traceback from each."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import resource_tracker

from loky.backend import resource_tracker as loky_tracker  # type: ignore[import-untyped]

from heliobase.flows.environment import environment


@contextmanager
def deaf_children() -> Iterator[None]:
    """A process that this thread starts in here never hears Ctrl-C, not even before it could choose to ignore it."""
    if os.name != "posix":
        yield
        return
    # These two free semaphores after a kill, and would warn that they had. Starting them later would undo the mask.
    with environment({"PYTHONWARNINGS": "ignore", "PYTHONSAFEPATH": "1"}):
        loky_tracker.ensure_running()
        resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
