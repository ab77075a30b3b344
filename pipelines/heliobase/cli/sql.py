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
            statements = connection.extract_statements(sys.stdin.read().lstrip("\ufeff") if query == "-" else query)
            # PIVOT is parsed into statements that create its column types, then the query itself.
            written = [statement for statement in statements if statement.query.strip()] or statements[-1:]
            if len(written) != 1 or statements[-1].type not in (
                duckdb.StatementType.SELECT,
                duckdb.StatementType.EXPLAIN,
            ):
                raise UsageError("Give one query that only reads. To save its rows, use --format csv > FILE.")
            for statement in statements:
                connection.execute(statement)
            names = [column[0] for column in connection.description]
            rows = _stream(connection)
            print_rows(names, islice(rows, _MAX_TABLE_ROWS) if output is OutputFormat.TABLE else rows, output)
            if next(rows, None) is not None:
                say(f"Only the first {_MAX_TABLE_ROWS:,} rows are shown. Use --format csv for all of them.")
        except duckdb.Error as error:
            raise HeliobaseError(str(error)) from error


def _stream(connection: "DuckDBPyConnection") -> Iterator[Row]:
    while rows := connection.fetchmany(4096):
        yield from rows
