"""The build as a Prefect flow: a task for each batch of a stage's jobs, then one to publish."""

import math
import os
from collections.abc import Callable, Sequence
from typing import Any

from prefect import flow, task
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import ThreadPoolTaskRunner

from heliobase.report import BuildReport, Progress
from heliobase.steps.build import Build, Stage

# A task costs about as much as a small job, so jobs go in batches: enough of them to keep every core busy.
_BATCHES_PER_WORKER = 8
_MAX_BATCH = 25


class Batch:
    """Jobs for one task. Prefect searches lists and dataclasses for futures, but passes this as it is."""

    def __init__(self, work: Callable[[Any], Any], jobs: Sequence[object]) -> None:
        self.work = work
        self.jobs = jobs
        self.results: list[Any] = []

    def __str__(self) -> str:
        return f"{self.jobs[0]}" + (f" and {len(self.jobs) - 1} more" if len(self.jobs) > 1 else "")


@task(cache_policy=NO_CACHE, persist_result=False, task_run_name="{batch}")
def run_batch(batch: Batch) -> Batch:
    batch.results = [batch.work(job) for job in batch.jobs]
    return batch


def run_build(build: Build, progress: Progress) -> BuildReport:
    workers = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

    @task(name="Publish", cache_policy=NO_CACHE, persist_result=False)
    def publish() -> BuildReport:
        return build.publish()

    @flow(name="heliobase build", task_runner=ThreadPoolTaskRunner(max_workers=workers), persist_result=False)
    def build_flow(warehouse: str) -> BuildReport:
        for stage in build.stages():
            _run_stage(stage, workers, progress)
        progress("Publish", 0, None)
        report = publish()
        progress("Publish", 1, 1)
        return report

    return build_flow(str(build.warehouse.root))


def _run_stage(stage: Stage, workers: int, progress: Progress) -> None:
    total = len(stage.jobs)
    if not total:
        return
    progress(stage.title, 0, total)
    size = min(_MAX_BATCH, math.ceil(total / (workers * _BATCHES_PER_WORKER)))
    named = run_batch.with_options(name=stage.title)
    futures = [named.submit(Batch(stage.work, stage.jobs[start : start + size])) for start in range(0, total, size)]
    for future in futures:
        stage.results.extend(future.result().results)
        progress(stage.title, len(stage.results), total)
