"""Assemble `climate.duckdb` and its Parquet copies from the store and from `sql/`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pyarrow as pa

from heliobase.errors import HeliobaseError
from heliobase.resources import SQL_DIR
from heliobase.store.checks import describe_failures, run_checks
from heliobase.store.connection import NO_DOWNLOADS, literal
from heliobase.store.files import link_or_copy
from heliobase.store.layout import DATABASE_NAME, Warehouse
from heliobase.store.macros import load_macros
from heliobase.store.registry import TABLES
from heliobase.store.registry.catalog import SOURCE_FILES
from heliobase.store.registry.climate import HOURLY_WEATHER, QUALITY_ISSUES
from heliobase.store.registry.model import Table

_FROM_FILES = "hive_partitioning = false"


@dataclass(frozen=True)
class Contents:
    """The tables made in memory, and each dataset's folders of derived tables, and the folders that are not new."""

    tables: Mapping[str, pa.Table]
    folders: Mapping[str, Sequence[Path]]
    published_before: frozenset[str]

    def files_of(self, table: Table) -> list[tuple[str, Path]]:
        paths = (
            (name, folder / f"{table.name}.parquet") for name in sorted(self.folders) for folder in self.folders[name]
        )
        return [(dataset_id, path) for dataset_id, path in paths if path.exists()]


def write_database(warehouse: Warehouse, contents: Contents, database: Path, parquet: Path) -> None:
    with duckdb.connect(config={**NO_DOWNLOADS, "temp_directory": f"{database}.spill"}) as connection:
        # The oldest storage format, so that older DuckDB clients open the file too.
        connection.execute(f"attach {literal(database)} as climate (storage_version 'v1.0.0'); use climate")
        for schema in sorted({name.partition(".")[0] for name in TABLES if "." in name}):
            connection.execute(f"create schema {schema}")
        for table in TABLES.values():
            _create(connection, table, warehouse, contents, parquet / table.name.replace(".", "/"))
        _create_macros(connection)
        _require_checks(connection, contents)
        connection.execute("checkpoint climate")


def _create(
    connection: duckdb.DuckDBPyConnection, table: Table, warehouse: Warehouse, contents: Contents, copy: Path
) -> None:
    if table.is_view:
        query = table.query or (SQL_DIR / "views" / f"{table.name}.sql").read_text(encoding="utf-8")
        connection.execute(f"create view {table.name} as {query}")
    elif table is HOURLY_WEATHER:
        _create_hourly_view(connection, warehouse, contents, copy)
    else:
        _create_table(connection, table, contents)
        copy.parent.mkdir(parents=True, exist_ok=True)
        connection.execute(f"copy {table.name} to {literal(f'{copy}.parquet')} (compression zstd)")
    _comment(connection, table)


def _create_macros(connection: duckdb.DuckDBPyConnection) -> None:
    statements = []
    for macro in load_macros():
        kind = "macro table" if macro.returns_table else "macro"
        statements += [macro.sql, f"comment on {kind} {macro.name} is {literal(macro.description)}"]
    connection.execute("\n;".join(("begin", *statements, "commit")))


def _require_checks(connection: duckdb.DuckDBPyConnection, contents: Contents) -> None:
    """Hours that an earlier build published have passed already, and are most of the data."""
    files = [path for _, path in contents.files_of(HOURLY_WEATHER)]
    unchecked = [path for path in files if path.parent.name not in contents.published_before] or files[:1]
    connection.execute(f"create temp view hourly_weather as {_from_parquet(unchecked)}")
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


def _create_hourly_view(
    connection: duckdb.DuckDBPyConnection, warehouse: Warehouse, contents: Contents, copies: Path
) -> None:
    """The view names files that never change, so an open database keeps its own hours through a build."""
    files = contents.files_of(HOURLY_WEATHER)
    copies.mkdir(parents=True)
    for dataset_id, path in files:
        link_or_copy(path, copies / f"{dataset_id}.parquet")
    relative = ", ".join(literal(path.relative_to(warehouse.root).as_posix()) for _, path in files)
    # DuckDB resolves a relative path against the caller's folder. Its temp_directory setting lies beside the
    # database that a client opened, which lets a moved warehouse find its own files. A client that attaches
    # the database to another gets the folder in which it was built.
    suffix = f"{DATABASE_NAME}.tmp"
    folder = f"""case when ends_with(current_setting('temp_directory'), '{suffix}')
        then left(current_setting('temp_directory'), -{len(suffix)}) else {literal(f"{warehouse.root}/")} end"""
    source = f"read_parquet(list_transform([{relative}], lambda file: {_escape_glob(folder)} || file), {_FROM_FILES})"
    connection.execute(f"create view hourly_weather as select {', '.join(HOURLY_WEATHER.column_names)} from {source}")


def _escape_glob(path_expression: str) -> str:
    return rf"regexp_replace({path_expression}, '[\[*?]', '[\0]', 'g')"


def _comment(connection: duckdb.DuckDBPyConnection, table: Table) -> None:
    kind = "view" if table.is_view or table is HOURLY_WEATHER else "table"
    statements = [f"comment on {kind} {table.name} is {literal(table.description)}"]
    statements += [f'comment on column {table.name}."{c.name}" is {literal(c.comment)}' for c in table.columns]
    connection.execute(f"begin; {'; '.join(statements)}; commit")
