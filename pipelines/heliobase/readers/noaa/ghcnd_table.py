"""GHCN-Daily as a table with a row for each day: an order from Climate Data Online, or NCEI's access files."""

import re

import numpy as np

from heliobase.readers.format import Document, Format, Reading, make_table, several_records
from heliobase.readers.noaa.cells import matches
from heliobase.readers.noaa.ghcnd import ELEMENTS, no_temperatures
from heliobase.readers.noaa.ghcnd_units import settle_unit
from heliobase.readers.noaa.named_columns import NamedColumns, column_key, find_header
from heliobase.readers.noaa.reports import rejected_where
from heliobase.readers.noaa.stations import GHCN_ID, ghcn_ids, places_in, split_by_station
from heliobase.readers.noaa.temperature_units import stated_units
from heliobase.records import Header, Record, Timing

_FAILED_A_CHECK = r"^[^,]*, *[A-Za-z]"  # the attributes are the measurement, quality and source flags
_ID = re.compile(rf"(GHCND:)?(?=.*\d){GHCN_ID}", re.IGNORECASE)
_MONTH_OR_YEAR = re.compile(r"\d{4}(-\d\d)?")


def _fits(keys: set[str]) -> bool:
    return {"station", "date"} <= keys and bool(keys & {"tmax", "tmin", "tavg", "prcp"})


def recognises(document: Document) -> bool:
    """A user's own table, or NOAA's monthly summaries, may have the same titles."""
    header = find_header(document, _fits)
    if header is None:
        return False
    station, date = map([*map(column_key, header.cells)].index, ("station", "date"))
    below = [row for row in document.head.rows if row.line > header.line]
    return not below or any(
        _ID.fullmatch(row.cell(station)) and not _MONTH_OR_YEAR.fullmatch(row.cell(date)) for row in below
    )


def read(document: Document) -> Reading:
    rows = NamedColumns(document, find_header(document, _fits))
    titles = {variable: title for variable, title in ELEMENTS.items() if rows.has(title)}
    if not titles:
        raise no_temperatures()
    day = rows.dates()
    numbers = {title: rows.numbers(title, missing=(-9999, 9999)) for title in titles.values()}
    failed = {title: matches(rows.cells(f"{title}_ATTRIBUTES"), _FAILED_A_CHECK) for title in numbers}

    units = stated_units(rows, numbers)
    if not units:
        rows.problems()
        sound = {title: np.where(failed[title] | rows.damaged, np.nan, numbers[title]) for title in numbers}
        units = dict.fromkeys(numbers, settle_unit(document, rows, sound))
    values = {
        variable: (units[title].to_celsius(numbers[title]), rejected_where(failed[title]))
        for variable, title in titles.items()
    }
    table = make_table(day, values)
    records = [
        Record(Header("ghcnd", station, Timing.DAY), table.take(members[np.unique(day[members], return_index=True)[1]]))
        for station, members in split_by_station(rows, ghcn_ids(rows.cells("STATION")), GHCN_ID, places_in(rows))
    ]
    return several_records(rows, records)


FORMAT = Format("ghcnd", "GHCN-Daily CSV", recognises, read)
