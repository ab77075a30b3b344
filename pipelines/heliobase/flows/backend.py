"""What the build's flow needs from the place where its batches run."""

from typing import Any, Protocol

from prefect.futures import PrefectWrappedFuture
from prefect.task_runners import TaskRunner

from heliobase.flows.batches import Batch

BatchFuture = PrefectWrappedFuture[Batch, Any]


class Backend(Protocol):
    cores: int

    def task_runner(self) -> TaskRunner[Any]: ...

    def expect(self, jobs: int) -> None:
        """A stage of this many jobs begins."""

    def submit(self, title: str, batch: Batch) -> BatchFuture: ...

    def results(self, future: BatchFuture, batch: Batch) -> list[Any]:
        """Those of a finished task, or its error."""

    def require_alive(self) -> None:
        """Raises if there is no point in waiting any longer."""

    def stop(self) -> None:
        """Ends what is still running, as far as that can be done."""
