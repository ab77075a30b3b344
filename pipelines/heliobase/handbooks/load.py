"""Read every handbook and gather the rows that it publishes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from heliobase.handbooks.audit_notes import AUDIT_NOTES_FILE_NAME, read_audit_notes
from heliobase.handbooks.books import BOOKS
from heliobase.handbooks.climates import PrintedClimate, monthly_array, printed_climates, read_only
from heliobase.handbooks.errata import ERRATA_FILE_NAME, Erratum, read_errata
from heliobase.handbooks.printed import Published, Record
from heliobase.handbooks.provenance import trace_cells
from heliobase.handbooks.scans import read_table
from heliobase.models.arrays import Floats
from heliobase.resources import HANDBOOKS_DIR


@dataclass(frozen=True, eq=False)
class Handbooks:
    """`tables` holds the rows of each published table, in the books' units; the rest is in SI."""

    tables: dict[str, list[Record]]
    climates: tuple[PrintedClimate, ...]
    alaska_albedo: Floats


@cache
def load_handbooks() -> Handbooks:
    """The handbooks that ship with the package."""
    return read_handbooks(HANDBOOKS_DIR)


def read_handbooks(directory: Path) -> Handbooks:
    """The handbooks in a folder laid out like `raw/handbooks`."""
    errata = read_errata(directory / ERRATA_FILE_NAME)
    _check_tables_exist(errata)
    gathered = defaultdict(list)
    for name, record in _published_rows(directory, errata):
        gathered[name].append(record)
    gathered["handbook.audit_notes"] = read_audit_notes(directory / AUDIT_NOTES_FILE_NAME)
    tables = {name: _with_every_column(records) for name, records in gathered.items()}
    albedo = read_only(monthly_array(tables["handbook.ground_reflectance"], "albedo"))
    return Handbooks(tables, printed_climates(tables, directory), albedo)


def _check_tables_exist(errata: Sequence[Erratum]) -> None:
    known = {(layout.source, layout.name) for book in BOOKS for layout in book.layouts}
    for erratum in errata:
        if (erratum.source, erratum.table_name) not in known:
            raise erratum.error("names no table", "The book is a folder's name, and the table a file's in it.")


def _published_rows(directory: Path, errata: Sequence[Erratum]) -> Iterator[Published]:
    for book in BOOKS:
        tables = {layout.name: read_table(layout, directory, errata) for layout in book.layouts}
        yield from book.publish(tables)
        for table in tables.values():
            yield from trace_cells(table)


def _with_every_column(records: Sequence[Record]) -> list[Record]:
    """Each book gives only the columns that it prints; the others become NULL."""
    nulls: Record = dict.fromkeys(column for record in records for column in record)
    return [nulls | record for record in records]
