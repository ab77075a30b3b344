"""Run batches on this machine: each task is a thread that waits for a worker process."""

from typing import Any, cast

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from heliobase.flows.backend import BatchFuture
from heliobase.flows.batches import Batch
from heliobase.flows.pool import Pool, WorkerDiedError

_RETRIES = 3


class Local:
    def __init__(self, pool: Pool) -> None:
        self.cores = pool.cores
        self._pool = pool

        @task(
            task_run_name="{batch}",
            retries=_RETRIES,
            retry_condition_fn=_worker_died,
            cache_policy=NO_CACHE,
            persist_result=False,
        )
        def run_batch(batch: Batch) -> None:
            pool.run(batch)

        self._task = run_batch

    def task_runner(self) -> TaskRunner[Any]:
        # A spare thread has the next task ready, so that no worker waits for Prefect.
        return ThreadPoolTaskRunner(max_workers=self.cores + 1)

    def expect(self, jobs: int) -> None:
        self._pool.expect(jobs)

    def submit(self, title: str, batch: Batch) -> BatchFuture:
        return cast(BatchFuture, self._task.with_options(name=title).submit(batch))

    def results(self, future: BatchFuture, batch: Batch) -> list[Any]:
        future.result()
        return batch.results

    def require_alive(self) -> None:
        """The pool replaces its dead."""

    def stop(self) -> None:
        self._pool.close()


def _worker_died(task: Any, task_run: Any, state: Any) -> bool:
    return isinstance(state.data, WorkerDiedError)
