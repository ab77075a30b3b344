"""Put a new warehouse in place of the old one, and clear away what neither needs."""

from pathlib import Path

import duckdb

from heliobase.checksums import key_of
from heliobase.errors import HeliobaseError
from heliobase.store.cleanup import clear_unused
from heliobase.store.connection import open_published
from heliobase.store.database import Contents, write_database
from heliobase.store.files import delete, flush_tree, link_or_copy, replace_file, replace_folder, scratch_path
from heliobase.store.history import KEPT_FOR_NEXT_BUILD, Entry
from heliobase.store.layout import NewerFormatError, Warehouse
from heliobase.store.manifest import Manifest, Published, save_manifest, stamp_of


def publish(warehouse: Warehouse, manifest: Manifest, contents: Contents, entry: Entry) -> None:
    """The manifest takes the new records first and says they are published last.

    So a crash in between loses nothing that the database shows, and the next build sees work to finish.
    """
    _refuse_to_replace_newer(warehouse)
    derived = tuple(sorted(folder.name for folders in contents.folders.values() for folder in folders))
    with scratch_path(warehouse.scratch) as folder:
        folder.mkdir()
        database, parquet = folder / "new.duckdb", folder / "parquet"
        try:
            sites_changed = write_database(warehouse, contents, entry, database, parquet)
        except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
            raise OSError(str(error)) from error
        history = _keep_history(warehouse, parquet, key_of(folder.name))
        flush_tree(warehouse.store)
        manifest.incoming += derived
        save_manifest(warehouse, manifest)
        replace_folder(parquet, warehouse.parquet)
        # A client that opened the old file for writing may have left a log, which DuckDB would replay into the new.
        delete(warehouse.database.with_suffix(".duckdb.wal"))
        replace_file(database, warehouse.database)

    before = manifest.published
    manifest.incoming = ()
    manifest.published = Published(
        content_key=str(entry.build["content_key"]),
        settings=str(entry.build["settings"]),
        stamp=stamp_of(warehouse),
        sites=contents.tables["sites"].num_rows,
        datasets=contents.tables["datasets"].num_rows,
        sites_changed=sites_changed,
        history=history,
        derived=derived,
        derived_before=before.derived_before if derived == before.derived else before.derived,
    )
    save_manifest(warehouse, manifest)
    clear_unused(warehouse, manifest)


def _refuse_to_replace_newer(warehouse: Warehouse) -> None:
    try:
        open_published(warehouse).close()
    except NewerFormatError:
        raise
    except HeliobaseError:  # absent, damaged or locked by a client: all are replaced
        pass


def _keep_history(warehouse: Warehouse, parquet: Path, key: str) -> str:
    """The next build compares itself with these, since a client may have the database locked by then."""
    (warehouse.derived / key).mkdir()
    for name in KEPT_FOR_NEXT_BUILD:
        link_or_copy(parquet / f"{name}.parquet", warehouse.derived / key / f"{name}.parquet")
    return key
