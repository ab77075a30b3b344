"""The user's sites file: a table of places with their coordinates, and no weather."""

from dataclasses import asdict, replace

import numpy as np
import pyarrow as pa

from heliobase.errors import InputError
from heliobase.readers.format import STATION_LIST_SCHEMA, Document, Format, Reading
from heliobase.readers.parsing.delimited import HeadRow
from heliobase.readers.tables.headings import PLACE_ROLES, TIME_ROLES
from heliobase.readers.tables.layout import find_header, headings_of, read_columns
from heliobase.readers.tables.misspellings import overlooked
from heliobase.readers.tables.places import read_places
from heliobase.readers.tables.sheet import matches
from heliobase.readers.tables.values import find_decimal_mark
from heliobase.records import Header, Record, Station, Timing


def _is_header(row: HeadRow) -> bool:
    headings = headings_of(row)
    has_weather = any(heading.kind or heading.role in TIME_ROLES for heading in headings)
    return {"latitude", "longitude"} <= {heading.role for heading in headings} and not has_weather


def recognises(document: Document) -> bool:
    return find_header(document, _is_header) is not None


def read(document: Document) -> Reading:
    layout = find_header(document, _is_header)
    assert layout
    sheet = replace(read_columns(document, layout, is_weather=False), above={})
    are_empty = [~matches(c.cells, ".") for c in sheet.columns if c.heading.role in PLACE_ROLES]
    sheet.fault(np.logical_and.reduce(are_empty), lambda _: "the row gives no place", remedy="Fill it in.")
    places, _ = read_places(sheet, find_decimal_mark(sheet))
    for station, line in places:
        if station.latitude is None:
            raise InputError("the site has no coordinates", "Give its latitude and longitude in degrees.", line)
        if not any((station.station_id, station.wban, station.usaf, station.name, station.site_id)):
            raise InputError("the site has no name and no number", "Give its name or its station_id.", line)
    # A station that has had several USAF numbers gets a row for each.
    rows = [
        asdict(station) | {"usaf": usaf or None} for station, _ in places for usaf in (station.usaf or "").split("|")
    ]
    header = Header("sites", Station(), Timing.NONE, warnings=overlooked(sheet))
    return Reading((Record(header, pa.Table.from_pylist(rows, STATION_LIST_SCHEMA)),))


FORMAT = Format("sites", "your own list of sites", recognises, read)
