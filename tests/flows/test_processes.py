"""Builds with the temporary server, and what is left when they end badly."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from support.builds import run_heliobase


def commands_of(processes):
    """Those of the processes that still run."""
    commands = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                commands.append(" ".join(process.cmdline()))
    return commands


@pytest.mark.parametrize(
    ("number", "moment"), [(signal.SIGKILL, "Read"), (signal.SIGINT, "Start"), (signal.SIGINT, "Read")]
)
def test_nothing_outlives_a_build(start, until, number, moment):
    build = start("heliobase", "build")
    until(lambda: moment in build.output and "flows.server" in str(commands_of(build.family())))
    family = build.family()
    assert "popen_loky" in str(commands_of(family))
    if number == signal.SIGINT:
        os.killpg(build.pid, number)  # as a terminal does
    else:
        build.kill()
    assert build.wait(60) == (130 if number == signal.SIGINT else -number)
    until(lambda: not commands_of(family), 60)
    assert [line for line in build.output.splitlines() if line and not line.endswith("...")] == []


def test_no_database_of_prefects_is_read_or_kept_and_an_idle_build_is_light():
    for home in (Path("mine"), Path("warehouse/store/prefect")):
        home.mkdir(parents=True)
        (home / "prefect.db").write_text("damaged")
    assert run_heliobase("build", env=os.environ | {"PREFECT_HOME": "mine"}).returncode == 0
    assert {path.name: path.read_text() for path in Path("mine").iterdir()} == {"prefect.db": "damaged"}
    assert {path.name: path.read_text() for path in Path("warehouse/store/prefect").iterdir()} == {
        "prefect.db": "damaged",
        "server.log": "",
    }

    heavy = {"prefect", "numpy", "pyarrow", "duckdb", "loky"}
    idle = f"import sys, heliobase; print(heliobase.build().changed, {heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", idle], text=True) == "False set()\n"


def test_a_server_that_does_not_answer_is_explained(free_port):
    result = run_heliobase("build", env=os.environ | {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"})
    assert result.returncode == 1
    assert "PREFECT_API_URL does not answer" in result.stderr
