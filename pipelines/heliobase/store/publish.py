"""Put a new warehouse in place of the old one, and clear away what neither needs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from filelock import FileLock

from heliobase.store.database import Contents, write_database
from heliobase.store.files import delete, replace_file, replace_folder, scratch_path
from heliobase.store.layout import Warehouse
from heliobase.store.manifest import Manifest, save_manifest


@contextmanager
def writing_to(warehouse: Warehouse) -> Iterator[None]:
    """One writer at a time. Readers need no lock, because published files are replaced and never changed."""
    for folder in (warehouse.records, warehouse.derived, warehouse.scratch):
        folder.mkdir(parents=True, exist_ok=True)
    with FileLock(warehouse.store / "lock"):
        for leftover in warehouse.scratch.iterdir():
            delete(leftover)
        yield


def publish(warehouse: Warehouse, manifest: Manifest, contents: Contents) -> None:
    """The database goes last: until it is in place, the next build sees that there is work to finish."""
    derived = tuple(sorted(folder.name for folders in contents.folders.values() for folder in folders))
    with scratch_path(warehouse.scratch) as folder:
        folder.mkdir()
        database, parquet = folder / "new.duckdb", folder / "parquet"
        write_database(warehouse, contents, database, parquet)
        save_manifest(warehouse, manifest)
        replace_folder(parquet, warehouse.parquet)
        replace_file(database, warehouse.database)
    if derived != manifest.derived:
        manifest = replace(manifest, derived=derived, derived_before=manifest.derived)
        save_manifest(warehouse, manifest)
    _delete_superseded(warehouse, manifest)


def _delete_superseded(warehouse: Warehouse, manifest: Manifest) -> None:
    """The previous build's files stay for one more, for those who still have its database open."""
    wanted = {*manifest.derived, *manifest.derived_before, *manifest.records}
    for path in (*warehouse.derived.iterdir(), *warehouse.records.iterdir()):
        if path.stem not in wanted:
            delete(path)
