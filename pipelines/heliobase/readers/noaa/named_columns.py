"""NOAA's delimited files, whose columns are found by name, as downloaded or as a spreadsheet saved them again."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliobase.errors import InputError
from heliobase.models.arrays import Floats, Times
from heliobase.readers.format import Document
from heliobase.readers.noaa.cells import captured_numbers, matches
from heliobase.readers.parsing.dates import parse_clock_times, parse_dates
from heliobase.readers.parsing.delimited import Delimited, HeadRow
from heliobase.readers.parsing.numbers import decimal_mark, parse_cells

_ROWS_ABOVE_HEADER = 12
_SAMPLE_CELLS = 1000
_LARGEST_NUMBER = 1e9
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "s")
_NOTE = re.compile(r"\s*[(\[](.*)[)\]]$")
_ISO_DATE = r"^(?P<year>\d{4})-?(?P<month>\d\d)-?(?P<day>\d\d)(?:\.0)?$"
_TIME_OF_DAY = r"[ T]+(?P<time>\d{1,2}:\d\d[\d:.,]* ?(?:[AaPp]\.?[Mm]\.?)?)Z?$"


def column_key(title: str) -> str:
    """`Station_ID` and `station id` are one name. A note in brackets, such as a unit, is no part of it."""
    return re.sub(r"[^a-z0-9]", "", _NOTE.sub("", title).lower())


def find_header(document: Document, fits: Callable[[set[str]], bool]) -> HeadRow | None:
    rows = document.head.rows[:_ROWS_ABOVE_HEADER]
    return next((row for row in rows if fits({column_key(cell) for cell in row.cells})), None)


class NamedColumns(Delimited):
    """The rows below `header`. Each method takes titles, and uses the first that the file has."""

    def __init__(self, document: Document, header: HeadRow | None) -> None:
        assert header is not None
        # NOAA quotes nothing between pipes, but its remarks hold stray quotes.
        text = document.text.replace(b'"', b" ") if document.head.delimiter == "|" else document.text
        super().__init__(text, document.head, header)
        self.header = header
        self.keys = [column_key(cell) for cell in header.cells]
        if not len(self):
            self.problems()
        self._set_aside_ragged_rows()

    def _set_aside_ragged_rows(self) -> None:
        counts = self.cell_counts
        width = max(int(np.bincount(counts).argmax()), len(self.keys))
        # Some programs leave out the empty cells that end a row. One or two short rows were cut.
        is_trimmed = (counts < width).sum() > max(2, len(self) / 20)
        wrong = counts > width if is_trimmed else counts != width
        self.set_aside(wrong, lambda row: f"the row has {counts[row]} cells, not {width}")

    def position(self, *titles: str) -> int | None:
        return next((self.keys.index(key) for key in map(column_key, titles) if key in self.keys), None)

    def has(self, *titles: str) -> bool:
        return self.position(*titles) is not None

    def note(self, *titles: str) -> str:
        """What follows the title in brackets, in lower case."""
        match = _NOTE.search(self.header.cell(self.position(*titles)))
        return match[1].strip().lower() if match else ""

    def cells(self, *titles: str) -> pa.Array:
        """Empty cells if there is no such column."""
        position = self.position(*titles)
        return self._empty_cells if position is None else self.text(position)

    @cached_property
    def _empty_cells(self) -> pa.Array:
        return pa.repeat(pa.scalar("", pa.large_string()), len(self))

    def numbers(self, *titles: str, ignore: str | None = None, missing: tuple[float, ...] = (-9999,)) -> Floats:
        """`ignore` matches the marks that a cell may hold beside its number, or in place of it."""
        encoded = self.cells(*titles).dictionary_encode()
        spellings, index = encoded.dictionary, encoded.indices.to_numpy()
        bare = pc.replace_substring_regex(spellings, ignore, "") if ignore else spellings
        values, malformed = parse_cells(bare, decimal_mark(bare[:_SAMPLE_CELLS].to_pylist()) or self.decimal)
        malformed |= abs(values) > _LARGEST_NUMBER
        values[malformed] = np.nan
        title = self.header.cell(self.position(*titles))
        self.set_aside(malformed[index], lambda row: f"{title} is {encoded[row].as_py()[:40]!r}, not a number")
        numbers: Floats = np.where(np.isin(values, missing), np.nan, values)[index]
        return numbers

    def dates(self) -> Times:
        """The day in the DATE column."""
        return self.times(*self._calendar_days())

    def stamps(self) -> Times:
        """The day and the time of day in the DATE column."""
        if matches(self.cells("DATE"), r"^\d{5}[.,]\d+$").any():
            return self._serial_stamps()
        clock = pc.extract_regex(self.cells("DATE"), _TIME_OF_DAY).flatten()[0]
        if clock.null_count == len(self):
            raise InputError(
                f"the date {self.cells('DATE')[0].as_py()[:40]!r} has no time of day",
                "Use the file as NOAA gave it, or save its dates as 2024-01-31 14:53.",
                int(self.lines[0]),
            )
        return self.times(*self._calendar_days(), *parse_clock_times(self, clock.fill_null("0:00")))

    def _serial_stamps(self) -> Times:
        """A spreadsheet's own count of days, which it saves when the column has lost its date format."""
        cells = self.cells("DATE")
        (days,) = captured_numbers(pc.replace_substring(cells, ",", "."), r"^(?P<days>\d{1,5}(?:\.\d+)?)$")
        self.set_aside(np.isnan(days), lambda row: f"{cells[row].as_py()[:40]!r} is not a date")
        stamps: Times = _SPREADSHEET_EPOCH + np.round(np.nan_to_num(days) * 1440).astype(np.int64) * 60
        return stamps

    def _calendar_days(self) -> tuple[Floats, Floats, Floats]:
        cells = pc.replace_substring_regex(self.cells("DATE"), _TIME_OF_DAY, "")
        order = {"m": "mdy", "d": "dmy"}.get(self.note("DATE")[:1])
        return calendar_days(self, cells, order)


def calendar_days(rows: Delimited, cells: pa.Array, order: str | None = None) -> tuple[Floats, Floats, Floats]:
    """Year, month and day. NOAA's own spelling is parsed at once; only other spellings are parsed one by one."""
    year, month, day = captured_numbers(cells, _ISO_DATE)
    respelled = np.isnan(year)
    if respelled.any():
        others = parse_dates(rows, pc.if_else(respelled, cells, pa.scalar("2001-01-01", cells.type)), order)
        year, month, day = np.where(respelled, others, (year, month, day))
        _require_known_century(rows, cells, year)
    return year, month, day


def _require_known_century(rows: Delimited, cells: pa.Array, year: Floats) -> None:
    """Records reach back before 1940, where a two-digit year is taken for one a century later."""
    wraps = (np.diff(year, append=np.nan) < -90) & ~matches(cells, r"\d{4}")
    if wraps.any():
        row = int(wraps.argmax())
        raise InputError(
            f"the date {cells[row].as_py()[:40]!r} does not say its century",
            "Save the dates as 1939-12-31.",
            int(rows.lines[row]),
        )
