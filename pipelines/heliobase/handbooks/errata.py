"""The errata file: corrections to single cells, and doubts about them."""

import csv
from dataclasses import dataclass
from pathlib import Path

from heliobase.errors import InputError

ERRATA_FILE_NAME = "errata.csv"
_HEADER = ["book", "table", "row", "column", "scanned", "corrected", "evidence"]


@dataclass(frozen=True)
class Erratum:
    """One line of the errata file. `corrected` is None for a doubt."""

    source: str
    table_name: str
    row_number: int
    column_name: str
    scanned: str
    corrected: str | None
    evidence: str
    file: Path
    line: int

    def error(self, cause: str, remedy: str) -> InputError:
        """An error that names this erratum."""
        cell = f"{self.source} {self.table_name} row {self.row_number}, column {self.column_name}"
        return InputError(f"the erratum for {cell} {cause}", remedy, self.line, str(self.file))


def read_errata(path: Path) -> list[Erratum]:
    """Every erratum in the file, at most one for a cell."""
    by_cell: dict[tuple[str, str, int, str], Erratum] = {}
    with path.open(encoding="utf-8-sig", newline="") as stream:
        reader = csv.reader(stream)
        if next(reader, None) != _HEADER:
            raise InputError("the header is wrong", f"Use {','.join(_HEADER)}.", 1, str(path))
        for fields in filter(None, reader):
            erratum = _parse_erratum(fields, path, reader.line_num)
            cell = (erratum.source, erratum.table_name, erratum.row_number, erratum.column_name)
            if cell in by_cell:
                raise erratum.error(f"repeats line {by_cell[cell].line}", "Keep one of the two.")
            by_cell[cell] = erratum
    return list(by_cell.values())


def _parse_erratum(fields: list[str], path: Path, line: int) -> Erratum:
    if len(fields) != len(_HEADER) or not fields[2].isdecimal():
        remedy = f"Give {','.join(_HEADER)}, with a number for the row and quotes around any comma."
        raise InputError("the line is not an erratum", remedy, line, str(path))
    source, table_name, row, column, scanned, corrected, evidence = fields
    erratum = Erratum(source, table_name, int(row), column, scanned, corrected.strip() or None, evidence, path, line)
    if not evidence.strip():
        raise erratum.error("gives no evidence", "Say what shows the scanned value to be wrong.")
    return erratum
