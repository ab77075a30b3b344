"""Cells of delimited text, a whole column at a time.

Arrow's CSV reader is not used because it cannot say which line a bad value is on, nor read ragged rows.
"""

import csv
import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliobase.models.arrays import Floats, Ints, Mask
from heliobase.readers.parsing.numbers import decimal_mark, parse_cells
from heliobase.readers.parsing.rows import Rows

_HEAD_BYTES = 65536
_HEAD_ROWS = 60
_HEAD_CELLS = 1000
_NEWLINE, _QUOTE = b'\n"'


@dataclass(frozen=True)
class HeadRow:
    """One of a file's first rows. `line` is the line it ends on, and `cells` has no empty ones at its end."""

    line: int
    cells: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        """The cells as column names are compared: in lower case, with single spaces."""
        return [" ".join(cell.lower().replace("_", " ").split()) for cell in self.cells]

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""

    def find(self, *aliases: str) -> int | None:
        names = self.names
        return next((names.index(alias) for alias in aliases if alias in names), None)


@dataclass(frozen=True)
class Head:
    """The first rows that are not empty, and the delimiter that they use."""

    delimiter: str
    rows: tuple[HeadRow, ...]


def read_head(text: bytes, delimiter: str | None = None) -> Head:
    sample = text[:_HEAD_BYTES].decode(errors="ignore")
    lines = sample.split("\n")[:_HEAD_ROWS]
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines if line.strip()]
    # Commas come last because they are also a decimal mark, though never more than one to a cell.
    delimited = {mark: sum(0 < line.count(mark) >= line.count(",") / 2 for line in unquoted) for mark in "\t|;"}
    delimiter = delimiter or next((mark for mark, count in delimited.items() if count > len(unquoted) / 2), ",")
    rows = []
    for number, row in _split_lines(lines, delimiter):
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(HeadRow(number, tuple(cells)))
    return Head(delimiter, tuple(rows))


def _split_lines(lines: list[str], delimiter: str) -> list[tuple[int, list[str]]]:
    """A quoted cell may run over several lines, but a quote that is never closed must not swallow the rest."""
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return [(reader.line_num, row) for row in reader]
    except csv.Error:
        singly = (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines)
        return list(enumerate(singly, 1))


class Delimited(Rows):
    """The rows of `text` below `header`, empty ones left out. Columns count from 0."""

    def __init__(self, text: bytes, head: Head, header: HeadRow) -> None:
        buffer = np.frombuffer(text, dtype=np.uint8)
        cell_ends = np.flatnonzero((buffer == ord(head.delimiter)) | (buffer == _NEWLINE))
        last_cells = np.flatnonzero(buffer[cell_ends] == _NEWLINE)
        line_ends = cell_ends[last_cells]
        line_starts = np.concatenate(([0], line_ends[:-1] + 1))
        if text.find(b'"', line_ends[min(header.line, len(line_ends)) - 1]) >= 0:
            cell_ends = _outside_quotes(buffer, cell_ends, line_starts)
            last_cells = np.searchsorted(cell_ends, line_ends)
        first_cells = np.concatenate(([0], last_cells[:-1] + 1))

        self._padding = f' \t"\n\u00a0{head.delimiter}'
        offsets = np.concatenate(([0], cell_ends + 1))
        self._cells = _strings(text, offsets)
        content = pc.utf8_trim(_strings(text, np.append(line_starts, len(text))), self._padding)
        is_row = pc.binary_length(content).to_numpy() > 0
        is_row[: header.line] = False

        super().__init__(np.flatnonzero(is_row) + 1)
        self._first_cells = first_cells[is_row]
        self.cell_counts: Ints = (last_cells - first_cells + 1)[is_row]
        self.decimal = decimal_mark(cell for row in head.rows if row.line > header.line for cell in row.cells)

    def keep(self, wanted: Mask) -> None:
        """Forget the other rows, which are not data and so not damage either."""
        self.lines, self.damaged = self.lines[wanted], self.damaged[wanted]
        self._first_cells, self.cell_counts = self._first_cells[wanted], self.cell_counts[wanted]

    def require_equal_rows(self) -> None:
        """In a file that a program wrote, a row with another number of cells was cut or has its cells shifted."""
        usual = int(np.bincount(self.cell_counts, minlength=1).argmax())
        self.set_aside(self.cell_counts != usual, lambda row: f"the row has {self.cell_counts[row]} cells, not {usual}")

    def text(self, column: int) -> pa.Array:
        """The column's cells, trimmed and unquoted; empty where a row is too short."""
        present = column < self.cell_counts
        if present.all():
            return pc.utf8_trim(self._cells.take(self._first_cells + column), self._padding)
        cells = self._cells.take(pa.array(self._first_cells + column, mask=~present))
        return pc.utf8_trim(cells, self._padding).fill_null("")

    def number(self, column: int, name: str, *missing: float) -> Floats:
        """NaN where empty or equal to a `missing` code. Anything but a number sets the row aside."""
        cells = self.text(column)
        values, malformed = parse_cells(cells, self.decimal)
        if self.decimal is None and malformed.any():  # the first rows held only whole numbers
            values, malformed = parse_cells(cells, decimal_mark(cells.unique()[:_HEAD_CELLS].to_pylist()))
        self.set_aside(malformed, lambda row: f"{name} is {cells[row].as_py()[:40]!r}, not a number")
        for code in missing:
            values[values == code] = np.nan
        return values


def _strings(text: bytes, offsets: Ints) -> pa.Array:
    return pa.LargeStringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(text))


def _outside_quotes(buffer: np.typing.NDArray[np.uint8], cell_ends: Ints, line_starts: Ints) -> Ints:
    """Quotes are counted from each line's start, so that a stray one damages its own line only."""
    quotes = np.flatnonzero(buffer == _QUOTE)
    line = np.searchsorted(line_starts, cell_ends, side="right") - 1
    quotes_before = np.searchsorted(quotes, cell_ends) - np.searchsorted(quotes, line_starts)[line]
    outside: Ints = cell_ends[(quotes_before % 2 == 0) | (buffer[cell_ends] == _NEWLINE)]
    return outside
