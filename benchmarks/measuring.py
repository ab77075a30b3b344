"""Timing, peak memory, and large inputs made by relabelling real files."""

import gzip
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

HELIOBASE = str(Path(sys.executable).with_name("heliobase"))


def side_by_side(*calls: Callable[[], object], rounds: int) -> list[float]:
    """Each call's median seconds. They take turns, so that a busy spell of the machine slows them alike."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(rounds + 1):
        for call, own in zip(calls, times, strict=True):
            start = time.perf_counter()
            call()
            own.append(time.perf_counter() - start)
    return [statistics.median(own[1:]) for own in times]  # the first round warms the caches


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mb: float


def run(command: Sequence[str | Path], folder: Path, watch_memory: bool = False) -> Run:
    """Peak memory is that of the command and all its processes together."""
    start, peak = time.perf_counter(), 0
    with (folder / "output.log").open("wb") as log:
        process = psutil.Popen(list(map(str, command)), cwd=folder, stdout=log, stderr=log)
        while watch_memory and process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
            time.sleep(0.1)
        status = process.wait()
    if status not in (0, 3):
        sys.exit((folder / "output.log").read_text())
    return Run(time.perf_counter() - start, peak / 2**20)


def relabelled_stations(tmy3_files: Sequence[Path], count: int, folder: Path, packed: bool) -> list[Path]:
    """Each copy has its own number, name and slightly different place, so that nothing can be shared or skipped."""
    folder.mkdir()
    originals = [gzip.decompress(path.read_bytes()).partition(b"\n") for path in tmy3_files]
    bodies = [gzip.compress(body, 1) if packed else body for _, _, body in originals]
    paths = []
    for index in range(count):
        copy, original = divmod(index, len(originals))
        region, zone, latitude, longitude, elevation = originals[original][0].decode().strip().split(",")[-5:]
        moved = f"{float(latitude) + 0.03 * (copy % 10):.3f},{float(longitude) + 0.05 * (copy // 10):.3f}"
        header = f'{100000 + index},"COPY {index}",{region},{zone},{moved},{elevation}\r\n'.encode()
        paths.append(folder / f"{index}.csv{'.gz' * packed}")
        paths[-1].write_bytes((gzip.compress(header) if packed else header) + bodies[original])
    return paths
