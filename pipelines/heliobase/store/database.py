"""Assemble `climate.duckdb` and its Parquet copies from the store and from `sql/`."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import duckdb
import pyarrow as pa

from heliobase.errors import HeliobaseError
from heliobase.resources import SQL_DIR
from heliobase.store.checks import describe_failures, run_checks
from heliobase.store.connection import NO_DOWNLOADS, literal
from heliobase.store.files import link_or_copy
from heliobase.store.history import Entry, write_history
from heliobase.store.layout import DATABASE_NAME, Warehouse
from heliobase.store.macros import load_macros
from heliobase.store.manifest import Published
from heliobase.store.registry import TABLES
from heliobase.store.registry.catalog import SOURCE_FILES
from heliobase.store.registry.climate import HOURLY_WEATHER, QUALITY_ISSUES
from heliobase.store.registry.model import Table

_FROM_FILES = "hive_partitioning = false"
_NO_HOURS = f"select {', '.join(f'null::{c.sql_type} as {c.name}' for c in HOURLY_WEATHER.columns)} where false"


@dataclass(frozen=True)
class Contents:
    """The tables made in memory, each dataset's folders of derived tables, and what they are to replace."""

    tables: Mapping[str, pa.Table]
    folders: Mapping[str, Sequence[Path]]
    before: Published

    def files_of(self, table: Table) -> list[tuple[str, Path]]:
        """Each with its dataset's id."""
        return self._files.get(table.name, [])

    @cached_property
    def _files(self) -> dict[str, list[tuple[str, Path]]]:
        files = defaultdict(list)
        for dataset_id in sorted(self.folders):
            for path in (path for folder in self.folders[dataset_id] for path in folder.glob("*.parquet")):
                files[path.stem].append((dataset_id, path))
        return files


def write_database(warehouse: Warehouse, contents: Contents, entry: Entry, database: Path, parquet: Path) -> int:
    """Returns how many sites' constants differ from the build before."""
    with duckdb.connect(config={**NO_DOWNLOADS, "temp_directory": f"{database}.spill"}) as connection:
        # The oldest storage format, so that older DuckDB clients open the file too.
        connection.execute(f"attach {literal(database)} as climate (storage_version 'v1.0.0'); use climate")
        connection.execute("begin")
        for schema in sorted({name.partition(".")[0] for name in TABLES if "." in name}):
            connection.execute(f"create schema {schema}")
        for table in TABLES.values():
            _create(connection, table, warehouse, contents)
        create_macros(connection)
        history = warehouse.derived / contents.before.history if contents.before.history else None
        sites_changed = write_history(connection, entry, history)
        connection.execute("commit")
        _require_checks(connection, contents)
        _write_parquet(connection, contents, parquet)
        connection.execute("checkpoint climate")
    return sites_changed


def _create(connection: duckdb.DuckDBPyConnection, table: Table, warehouse: Warehouse, contents: Contents) -> None:
    if table.is_view:
        create_view(connection, table)
    elif table is HOURLY_WEATHER:
        connection.execute(f"create view hourly_weather as {_hourly_query(warehouse, contents)}")
    else:
        _create_table(connection, table, contents)
    add_comments(connection, table, is_view=table.is_view or table is HOURLY_WEATHER)


def create_view(connection: duckdb.DuckDBPyConnection, table: Table) -> None:
    query = table.query or (SQL_DIR / "views" / f"{table.name}.sql").read_text(encoding="utf-8")
    connection.execute(f"create view {table.name} as {query}")


def _write_parquet(connection: duckdb.DuckDBPyConnection, contents: Contents, folder: Path) -> None:
    for table in (table for table in TABLES.values() if not table.is_view):
        copy = folder / table.name.replace(".", "/")
        (copy if table is HOURLY_WEATHER else copy.parent).mkdir(parents=True, exist_ok=True)
        if table is HOURLY_WEATHER:
            for dataset_id, path in contents.files_of(table):
                link_or_copy(path, copy / f"{dataset_id}.parquet")
        else:
            connection.execute(f"copy {table.name} to {literal(f'{copy}.parquet')} (compression zstd)")


def create_macros(connection: duckdb.DuckDBPyConnection) -> None:
    statements = []
    for macro in load_macros():
        kind = "macro table" if macro.returns_table else "macro"
        statements += [macro.sql, f"comment on {kind} {macro.name} is {literal(macro.description)}"]
    connection.execute("\n;".join(statements))


def _require_checks(connection: duckdb.DuckDBPyConnection, contents: Contents) -> None:
    """Hours that an earlier build published have passed already, and are most of the data."""
    checked = set(contents.before.derived)
    new = [path for _, path in contents.files_of(HOURLY_WEATHER) if path.parent.name not in checked]
    connection.execute(f"create temp view hourly_weather as {_from_parquet(new) if new else _NO_HOURS}")
    if failures := describe_failures(run_checks(connection)):
        raise HeliobaseError(f"The new tables fail their checks, so the warehouse is left as it was.\n{failures}")


def _from_parquet(paths: Sequence[Path]) -> str:
    return f"from read_parquet([{', '.join(_escape_glob(literal(path)) for path in paths)}], {_FROM_FILES})"


def _create_table(connection: duckdb.DuckDBPyConnection, table: Table, contents: Contents) -> None:
    columns = ", ".join(f'"{column.name}" {column.sql_type}' for column in table.columns)
    connection.execute(f"create table {table.name} ({columns})")
    sources = []
    if (script := SQL_DIR / "tables" / f"{table.name}.sql").exists():
        sources.append(script.read_text(encoding="utf-8"))
    if table.name in contents.tables:
        connection.register("staged", contents.tables[table.name])
        sources.append("from staged")
    if files := contents.files_of(table):
        sources.append(_from_parquet([path for _, path in files]))
    if sources:
        rows = " union all by name ".join(f"({source})" for source in sources)
        if table in (QUALITY_ISSUES, SOURCE_FILES):  # a file may repeat a faulty report, and a zip a file
            rows = f"select distinct * from ({rows})"
        key = ", ".join(f'"{name}"' for name in table.key)
        connection.execute(f"insert into {table.name} by name from ({rows}) order by {key}")


def _hourly_query(warehouse: Warehouse, contents: Contents) -> str:
    """The view names files that never change, so an open database keeps its own hours through a build."""
    files = contents.files_of(HOURLY_WEATHER)
    if not files:
        return _NO_HOURS
    relative = ", ".join(literal(path.relative_to(warehouse.root).as_posix()) for _, path in files)
    # DuckDB resolves a relative path against the caller's folder. Its temp_directory setting lies beside the
    # database that a client opened, which lets a moved warehouse find its own files. A client that attaches
    # the database to another gets the folder in which it was built.
    suffix = f"{DATABASE_NAME}.tmp"
    folder = f"""case when ends_with(current_setting('temp_directory'), '{suffix}')
        then left(current_setting('temp_directory'), -{len(suffix)}) else {literal(f"{warehouse.root}/")} end"""
    source = f"read_parquet(list_transform([{relative}], lambda file: {_escape_glob(folder)} || file), {_FROM_FILES})"
    return f"select {', '.join(HOURLY_WEATHER.column_names)} from {source}"


def _escape_glob(path_expression: str) -> str:
    return rf"regexp_replace({path_expression}, '[\[*?]', '[\0]', 'g')"


def add_comments(connection: duckdb.DuckDBPyConnection, table: Table, *, is_view: bool) -> None:
    kind = "view" if is_view else "table"
    statements = [f"comment on {kind} {table.name} is {literal(table.description)}"]
    statements += [f'comment on column {table.name}."{c.name}" is {literal(c.comment)}' for c in table.columns]
    connection.execute("; ".join(statements))
