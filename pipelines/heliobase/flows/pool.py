"""Worker processes on this machine, started as the work calls for them."""

import math
import multiprocessing
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from typing import Any

import loky  # type: ignore[import-untyped]

from heliobase.errors import HeliobaseError
from heliobase.flows import worker
from heliobase.flows.batches import Batch
from heliobase.flows.children import deaf_children

# A worker takes about as long to start as this many small jobs, or this long a wait for a busy one.
_JOBS_WORTH_A_WORKER = 50
_WAIT_WORTH_A_WORKER_S = 1.0


class WorkerDiedError(HeliobaseError):
    """The process ended in the middle of a job."""

    @classmethod
    def during(cls, jobs: Sequence[object]) -> "WorkerDiedError":
        return cls(
            f"A worker process died while working on {' or '.join(map(str, jobs))}, each time it was tried. "
            "It may have run out of memory. Nothing was published: free some, or leave that input out, and build again."
        )


class PoolClosedError(HeliobaseError):
    """Another task failed, or the build was interrupted."""


class Pool:
    """An executor for each worker, because one death breaks a whole executor and hides whose job it was."""

    def __init__(self) -> None:
        self.cores: int = loky.cpu_count()
        self._changed = threading.Condition()
        self._executors: list[loky.ProcessPoolExecutor] = []
        self._idle: list[int] = []
        self._ready = 0
        self._is_closed = False
        self._lifeline = multiprocessing.Pipe(duplex=False)

    def expect(self, jobs: int) -> None:
        with self._changed:
            while len(self._executors) < min(self.cores, math.ceil(jobs / _JOBS_WORTH_A_WORKER)):
                self._add_worker()

    def run(self, batch: Batch) -> None:
        """A second try goes one job at a time, to learn which of them kills its worker."""
        batch.tries += 1
        size = len(batch.jobs) if batch.tries == 1 else 1
        with self._idle_worker() as index:
            while jobs := batch.jobs[len(batch.results) : len(batch.results) + size]:
                try:
                    batch.results += self._submit(index, batch.work, jobs).result()
                except (BrokenExecutor, loky.process_executor.ShutdownExecutorError) as error:
                    self._require_open()
                    raise WorkerDiedError.during(jobs) from error

    def close(self) -> None:
        """At once, even in the middle of a job: a job's files appear whole or not at all."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for executor in self._executors:
            executor.shutdown(kill_workers=True)
        for end in self._lifeline:
            end.close()

    @contextmanager
    def _idle_worker(self) -> Iterator[int]:
        with self._changed:
            while not self._changed.wait_for(lambda: self._idle or self._is_closed, _WAIT_WORTH_A_WORKER_S):
                if len(self._executors) < min(self.cores, max(1, 2 * self._ready)):
                    self._add_worker()
            self._require_open()
            index = self._idle.pop()
        try:
            yield index
        finally:
            self._release(index)

    def _release(self, index: int, is_new: bool = False) -> None:
        with self._changed:
            self._idle.append(index)
            self._ready += is_new
            self._changed.notify()

    def _add_worker(self) -> None:
        index = len(self._executors)
        with deaf_children():
            self._executors.append(self._new_executor())
            warm = self._executors[index].submit(worker.warm_up)
        warm.add_done_callback(lambda _: self._release(index, is_new=True))

    def _submit(self, index: int, *arguments: Any) -> "Future[list[Any]]":
        with self._changed:
            self._require_open()
            try:
                future: Future[list[Any]] = self._executors[index].submit(worker.run_jobs, *arguments)
            except BrokenExecutor:
                with deaf_children():
                    self._executors[index] = self._new_executor()
                    future = self._executors[index].submit(worker.run_jobs, *arguments)
            return future

    def _new_executor(self) -> loky.ProcessPoolExecutor:
        # Without the safe path, a user's file such as random.py in the current folder would be imported.
        variables = worker.ONE_THREAD | {"PYTHONSAFEPATH": "1"}
        return loky.ProcessPoolExecutor(1, initializer=worker.begin, initargs=self._lifeline[:1], env=variables)

    def _require_open(self) -> None:
        if self._is_closed:
            raise PoolClosedError("Cancelled, because the build has stopped.")
