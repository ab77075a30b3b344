"""Start a build, and Prefect only if there is work for it."""

from collections.abc import Sequence
from pathlib import Path

from heliobase.errors import HeliobaseError, UsageError
from heliobase.flows.runtime import prefect_api
from heliobase.report import BuildReport, Progress
from heliobase.resources import sample_weather_files
from heliobase.settings import Settings
from heliobase.steps.build import Build
from heliobase.steps.inputs import USER_WEATHER_DIR
from heliobase.store.layout import Warehouse
from heliobase.store.publish import writing_to


def launch_build(
    paths: Sequence[Path], folder: Path, settings: Settings, progress: Progress = lambda *_: None
) -> BuildReport:
    if missing := [str(path) for path in paths if not path.exists()]:
        raise UsageError(f"There is no file or folder {', '.join(missing)}. Check the path; nothing was built.")
    inputs = [*paths, *filter(Path.is_dir, [USER_WEATHER_DIR]), *sample_weather_files()]
    warehouse = Warehouse(folder.resolve())
    try:
        with writing_to(warehouse):
            build = Build(inputs, warehouse, settings)
            if build.has_work():
                progress("Start Prefect", 0, None)
                with prefect_api(warehouse.prefect_home):
                    from heliobase.flows.build import run_build

                    progress("Start Prefect", 1, 1)
                    run_build(build, progress)
            return build.report()
    except OSError as error:
        raise HeliobaseError(f"The warehouse in {folder} cannot be written, and is as it was: {error}") from error
