"""GHCN-Daily as the archive keeps it, an element to a row in tenths of a degree: .dly, and CSV by station."""

import re

import numpy as np
import pyarrow as pa

from heliobase.errors import InputError
from heliobase.models.arrays import Floats, Ints, Mask, Times
from heliobase.readers.format import Document, Format, Reading, make_table, several_records
from heliobase.readers.noaa.cells import fixed_text, matches
from heliobase.readers.noaa.named_columns import calendar_days, column_key
from heliobase.readers.noaa.reports import rejected_where
from heliobase.readers.noaa.stations import GHCN_ID, ghcn_ids, split_by_station
from heliobase.readers.parsing.delimited import Delimited, HeadRow
from heliobase.readers.parsing.fixed_width import FixedWidth
from heliobase.readers.parsing.rows import Rows
from heliobase.records import Header, Record, Timing

ELEMENTS = {"temp_max_c": "TMAX", "temp_min_c": "TMIN", "temp_air_c": "TAVG"}

_MISSING = -9999
_ELEMENT = "[A-Z][A-Z0-9*]{3}"
_DLY_RECORD = re.compile(rf"{GHCN_ID}\d{{6}}{_ELEMENT}([ \d-]{{4}}\d...){{2}}")
_DLY_WIDTH = 269
_DAY_COLUMNS = range(22, _DLY_WIDTH, 8)
_CSV_HEADER = ["date", "element"]


def no_temperatures() -> InputError:
    return InputError(
        "this station's file has no temperatures (TMAX, TMIN or TAVG)",
        "Many stations measure only rain and snow: choose another, or order air temperature too.",
    )


def recognises_dly(document: Document) -> bool:
    return any(_DLY_RECORD.match(line) for _, line in document.first_lines[:3])


def read_dly(document: Document) -> Reading:
    rows = FixedWidth(document.text, _DLY_WIDTH + 1)
    rows.require_length(_DLY_WIDTH - 3, _DLY_WIDTH)  # an editor may trim the last day's blank flags
    month = rows.times(rows.number(12, 15, "the year"), rows.number(16, 17, "the month"), np.ones(len(rows)))
    tenths = np.stack([rows.number(first, first + 4, "a day's value", _MISSING) for first in _DAY_COLUMNS], axis=1)
    failed = np.stack([~rows.is_one_of(first + 6, b" ") for first in _DAY_COLUMNS], axis=1)
    day = month.astype("M8[D]")[:, None] + np.arange(len(_DAY_COLUMNS))
    tenths[day.astype("M8[M]") != month.astype("M8[M]")[:, None]] = np.nan
    return _read_elements(rows, fixed_text(rows, 1, 11), fixed_text(rows, 18, 21), day, tenths, failed)


def _first_csv_row(document: Document) -> HeadRow | None:
    def fits(row: HeadRow) -> bool:
        is_element = re.fullmatch(_ELEMENT, row.cell(2)) and re.match(r"-?\d", row.cell(3))
        return bool(is_element and re.fullmatch(GHCN_ID, row.cell(0)) and re.search(r"\d", row.cell(1)))

    return next((row for row in document.head.rows[:6] if len(row.cells) <= 8 and fits(row)), None)


def recognises_csv(document: Document) -> bool:
    return _first_csv_row(document) is not None


def read_csv(document: Document) -> Reading:
    """Id, date, element, value, then the measurement, quality and source flags. Some copies have a header."""
    headers = (row for row in document.head.rows[:6] if [*map(column_key, row.cells[1:3])] == _CSV_HEADER)
    rows = Delimited(document.text, document.head, next(headers, HeadRow(0, ())))
    rows.require_equal_rows()
    day = rows.times(*calendar_days(rows, rows.text(1))).astype("M8[D]")
    tenths, failed = rows.number(3, "the value", _MISSING), matches(rows.text(5), ".")
    return _read_elements(rows, ghcn_ids(rows.text(0)), rows.text(2), day[:, None], tenths[:, None], failed[:, None])


def _read_elements(rows: Rows, ids: pa.Array, elements: pa.Array, day: Times, tenths: Floats, failed: Mask) -> Reading:
    """`day`, `tenths` and `failed` have a row for each of `rows`, and a column for each day in it."""
    is_named = matches(elements, f"(?i)^{_ELEMENT}$")
    rows.set_aside(~is_named, lambda row: f"{elements[row].as_py()[:40]!r} is not the name of an element")
    is_element = {variable: matches(elements, f"(?i)^{element}$") for variable, element in ELEMENTS.items()}
    is_temperature = np.any(list(is_element.values()), axis=0)

    def table(members: Ints) -> pa.Table:
        members = members[is_temperature[members]]
        given = ~np.isnan(tenths[members])
        days, position = np.unique(day[members][given], return_inverse=True)
        celsius, is_failed = tenths[members][given] / 10, failed[members][given]
        values = {}
        for variable, is_this in is_element.items():
            mine = np.broadcast_to(is_this[members, None], given.shape)[given]
            if mine.any():
                column, rejected = np.full(len(days), np.nan), np.zeros(len(days), dtype=bool)
                column[position[mine]], rejected[position[mine]] = celsius[mine], is_failed[mine]
                values[variable] = column, rejected_where(rejected)
        return make_table(days, values)

    stations = list(split_by_station(rows, ids, GHCN_ID))
    if not is_temperature.any():
        raise no_temperatures()
    return several_records(rows, [Record(Header("ghcnd", station, Timing.DAY), table(at)) for station, at in stations])


DLY = Format("ghcnd", "GHCN-Daily", recognises_dly, read_dly)
BY_STATION_CSV = Format("ghcnd", "GHCN-Daily CSV by station", recognises_csv, read_csv)
