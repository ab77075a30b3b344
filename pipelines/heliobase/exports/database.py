"""One DuckDB file that needs no warehouse beside it."""

from pathlib import Path

import duckdb

from heliobase.exports.destination import GENERATOR, new_file
from heliobase.exports.selection import Selection, create_schemas
from heliobase.store.connection import NO_DOWNLOADS, literal
from heliobase.store.database import add_comments, create_macros, create_view
from heliobase.store.registry import TABLES
from heliobase.store.registry.model import Table, text

_EXPORT_INFO = Table(
    "export_info",
    "One row: which part of the warehouse this file holds.",
    ("generator",),
    (text("generator", "What wrote the file."), text("selection", "The chosen sites and datasets; NULL for all.")),
)


def export_database(connection: duckdb.DuckDBPyConnection, selection: Selection, out: Path) -> None:
    ((source,),) = connection.execute("select current_database()").fetchall()
    with new_file(out, _is_export) as path:
        # The oldest storage format, so that older DuckDB clients open the file too.
        connection.execute(f"attach {literal(path)} as exported (storage_version 'v1.0.0'); use exported")
        connection.execute("begin")
        _fill(connection, selection, source)
        connection.execute("commit; checkpoint exported; use climate; detach exported")


def _fill(connection: duckdb.DuckDBPyConnection, selection: Selection, source: str) -> None:
    create_schemas(connection)
    for name, table in TABLES.items():
        if table.is_view:
            create_view(connection, table)
        else:
            # The calculators read the books' tables whatever the site, so those stay whole.
            origin = "climate" if name.startswith("handbook.") else source
            connection.execute(f"create table {name} as from {origin}.{name}")
        add_comments(connection, table, is_view=table.is_view)
    create_macros(connection)
    connection.execute(
        "create table export_info as select ?::varchar as generator, ?::varchar as selection",
        [GENERATOR, " ".join((*selection.sites, *selection.datasets)) or None],
    )
    add_comments(connection, _EXPORT_INFO, is_view=False)


def _is_export(path: Path) -> bool:
    """One in which the user has made tables or views of their own is theirs."""
    try:
        with duckdb.connect(config={**NO_DOWNLOADS}) as connection:
            connection.execute(f"attach {literal(path)} as earlier (type duckdb, read_only); use earlier")
            writers = connection.execute("select generator from export_info").fetchall()
            names = connection.execute("select table_schema || '.' || table_name from information_schema.tables")
            found = {name.removeprefix("main.") for (name,) in names.fetchall()}
    except duckdb.Error:
        return False
    return writers == [(GENERATOR,)] and found <= {*TABLES, _EXPORT_INFO.name}
