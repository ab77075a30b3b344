"""Start a build, and Prefect only if there is work for it."""

from collections.abc import Sequence
from pathlib import Path

from heliobase.errors import UsageError
from heliobase.flows.runtime import prefect_api
from heliobase.report import BuildReport, Progress
from heliobase.resources import sample_weather_files
from heliobase.settings import Settings
from heliobase.steps.inputs import USER_WEATHER_DIR
from heliobase.steps.survey import Survey
from heliobase.store.layout import Warehouse
from heliobase.store.lock import writing_to


def launch_build(
    paths: Sequence[Path], folder: Path, settings: Settings, progress: Progress = lambda *_: None
) -> BuildReport:
    if missing := [str(path) for path in paths if not path.exists()]:
        raise UsageError(f"There is no file or folder {', '.join(missing)}. Check the path; nothing was built.")
    inputs = [*paths, *filter(Path.is_dir, [USER_WEATHER_DIR]), *sample_weather_files()]
    warehouse = Warehouse(folder.resolve())
    with writing_to(warehouse, progress):
        survey = Survey(inputs, warehouse, settings)
        if not survey.has_work():
            return survey.report()
        progress("Start Prefect", 0, None)
        with prefect_api(warehouse.prefect_home):
            from heliobase.flows.build import run_build
            from heliobase.steps.build import Build

            progress("Start Prefect", 1, 1)
            return run_build(Build(survey), progress)
