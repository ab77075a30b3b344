"""heliobase sql"""

import sys
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Annotated

import typer

from heliobase.cli.options import DEFAULT_WAREHOUSE, FormatOption, OutputFormat, WarehouseOption
from heliobase.cli.printing import Row, print_rows, say
from heliobase.errors import HeliobaseError, UsageError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_MAX_TABLE_ROWS = 10_000


def sql(
    query: Annotated[
        str, typer.Argument(metavar="QUERY", help="One DuckDB query, or - to read it from standard input.")
    ],
    output: FormatOption = OutputFormat.TABLE,
    warehouse: WarehouseOption = DEFAULT_WAREHOUSE,
) -> None:
    """Run a read-only query.

    \b
    Examples:
      heliobase sql "select name, lcr_liquid_50 from city_constants where region = 'AZ'"
      heliobase sql "show tables"
    """
    import duckdb

    from heliobase.store.connection import open_published
    from heliobase.store.layout import Warehouse

    with open_published(Warehouse(warehouse)) as connection:
        try:
            connection.execute(_reading_only(connection, sys.stdin.read().lstrip("\ufeff") if query == "-" else query))
            names = [column[0] for column in connection.description]
            rows = _stream(connection)
            print_rows(names, islice(rows, _MAX_TABLE_ROWS) if output is OutputFormat.TABLE else rows, output)
            if next(rows, None) is not None:
                say(f"Only the first {_MAX_TABLE_ROWS:,} rows are shown. Use --format csv for all of them.")
        except duckdb.Error as error:
            raise HeliobaseError(str(error)) from error


def _reading_only(connection: "DuckDBPyConnection", text: str) -> str:
    """A read-only database would still let COPY and EXPORT write files."""
    statements = connection.extract_statements(text)
    kind = statements[0].type.name if len(statements) == 1 else None
    if kind in ("SELECT", "EXPLAIN"):
        return text
    if kind == "MULTI":  # anything with a PIVOT in it; of those, only a query can stand in a FROM clause
        return f"from ({statements[0].query.rstrip().rstrip(';')}\n)"
    raise UsageError("Give one query that only reads. To save its rows, use --format csv > FILE.")


def _stream(connection: "DuckDBPyConnection") -> Iterator[Row]:
    while rows := connection.fetchmany(4096):
        yield from rows
