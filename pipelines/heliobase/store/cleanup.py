"""Delete what the manifest does not name."""

from heliobase.store.files import scratch_path
from heliobase.store.layout import Warehouse
from heliobase.store.manifest import Manifest


def clear_unused(warehouse: Warehouse, manifest: Manifest) -> None:
    """After a build, that is what it superseded; before one, what a crash left and the disk may hold only in part.

    The previous build's hours stay for one more, for those who still have its database open.
    """
    published = manifest.published
    wanted = {*manifest.records, *manifest.incoming, *published.derived, published.history}
    wanted |= {key for key in published.derived_before if (warehouse.derived / key / "hourly_weather.parquet").exists()}
    for path in (*warehouse.derived.iterdir(), *warehouse.records.iterdir()):
        if path.stem not in wanted:
            # Out of the way first: a folder's being in its place means that it is whole.
            with scratch_path(warehouse.scratch) as doomed:
                path.rename(doomed)
