"""NOAA's lists of stations, which place the files that give no coordinates."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from heliobase.errors import InputError
from heliobase.models.arrays import Floats
from heliobase.readers.format import STATION_LIST_SCHEMA, Document, Format, Reading, several_records
from heliobase.readers.noaa.cells import captured_numbers, fixed_text, joined, matches
from heliobase.readers.noaa.named_columns import NamedColumns, find_header
from heliobase.readers.noaa.stations import (
    GHCN_ID,
    ISD_ID,
    NO_USAF,
    NO_WBAN,
    WBAN_IN_GHCN_ID,
    Places,
    are_real_coordinates,
    coordinates,
    real_elevations,
)
from heliobase.readers.parsing.fixed_width import FixedWidth
from heliobase.readers.parsing.rows import Rows
from heliobase.records import Header, Record, Station, Timing

_ISD_TEXT_HEADER = re.compile(r"USAF {3}WBAN {2}STATION NAME +CTRY ST (CALL|ICAO) +LAT +LON +ELEV")
_GHCN_TEXT_ROW = re.compile(rf"{GHCN_ID} [ \d-]{{3}}\.\d{{4}} [ \d-]{{4}}\.\d{{4}} [ \d-]{{4}}\.\d")
_HAS_STATES = "^(US|CA|.Q)"  # the list gives some islands elsewhere a US state by mistake


def _fits_isd(keys: set[str]) -> bool:
    return {"usaf", "wban", "stationname", "ctry", "lat", "lon"} <= keys


def _fits_ghcn(keys: set[str]) -> bool:
    return {"ghcnid", "latitude", "longitude", "name"} <= keys


def _isd_text_header_line(document: Document) -> int | None:
    return next((number for number, line in document.first_lines if _ISD_TEXT_HEADER.match(line)), None)


def recognises_isd(document: Document) -> bool:
    return _isd_text_header_line(document) is not None or find_header(document, _fits_isd) is not None


def recognises_ghcn(document: Document) -> bool:
    is_text = any(_GHCN_TEXT_ROW.match(line) for _, line in document.first_lines[:3])
    return is_text or find_header(document, _fits_ghcn) is not None


def read_isd(document: Document) -> Reading:
    if header_line := _isd_text_header_line(document):
        lines = FixedWidth(_one_byte_each(document.text), 99, skip=header_line)
        lines.require_length(99)
        places = _fixed_places(lines, (58, 64), (66, 73), (75, 81), (14, 42))
        usaf, wban, region, end = (fixed_text(lines, *span) for span in ((1, 6), (8, 12), (49, 50), (92, 99)))
        return _isd_list(lines, usaf, wban, region, end, places)
    rows = NamedColumns(document, find_header(document, _fits_isd))
    # A spreadsheet drops the leading zeros.
    usaf, wban = pc.utf8_lpad(rows.cells("USAF"), 6, "0"), pc.utf8_lpad(rows.cells("WBAN"), 5, "0")
    places = _named_places(rows, "LAT", "LON", "ELEV", "STATION NAME")
    return _isd_list(rows, pc.ascii_upper(usaf), wban, rows.cells("STATE", "ST"), rows.cells("END"), places)


def read_ghcn(document: Document) -> Reading:
    if header := find_header(document, _fits_ghcn):
        rows = NamedColumns(document, header)
        places = _named_places(rows, "LATITUDE", "LONGITUDE", "ELEVATION", "NAME")
        return _ghcn_list(rows, rows.cells("GHCN_ID"), rows.cells("STATE"), places)
    lines = FixedWidth(_one_byte_each(document.text), 71)
    lines.require_length(37)
    places = _fixed_places(lines, (13, 20), (22, 30), (32, 37), (42, 71))
    return _ghcn_list(lines, fixed_text(lines, 1, 11), fixed_text(lines, 39, 40), places)


def _one_byte_each(text: bytes) -> bytes:
    """An accent in a name must not move the columns after it."""
    return text if text.isascii() else text.decode(errors="replace").encode("ascii", errors="replace")


_Span = tuple[int, int]


def _fixed_places(lines: FixedWidth, latitude: _Span, longitude: _Span, elevation: _Span, name: _Span) -> Places:
    return Places(
        lines.number(*latitude, "the latitude"),
        lines.number(*longitude, "the longitude"),
        lines.number(*elevation, "the elevation"),
        fixed_text(lines, *name),
    )


def _named_places(rows: NamedColumns, latitude: str, longitude: str, elevation: str, name: str) -> Places:
    def numbers(title: str) -> Floats:
        cells = rows.cells(title)
        values = coordinates(cells)
        malformed = np.isnan(values) & matches(cells, r"\d")
        rows.set_aside(malformed, lambda row: f"{title} is {cells[row].as_py()[:40]!r}, not a number")
        return values

    return Places(numbers(latitude), numbers(longitude), numbers(elevation), rows.cells(name))


def _isd_list(rows: Rows, usaf: pa.Array, wban: pa.Array, region: pa.Array, end: pa.Array, places: Places) -> Reading:
    columns = {
        "station_id": joined(usaf, "-", wban),
        "usaf": _null_if(usaf, NO_USAF),
        "wban": _null_if(wban, NO_WBAN),
        "region": _null_if(region, ""),
    }
    (last_day,) = captured_numbers(pc.replace_substring_regex(end, r"\D", ""), r"^(?P<day>\d{8})")
    return _station_list("isd_stations", rows, ISD_ID, columns, places, np.nan_to_num(last_day))


def _ghcn_list(rows: Rows, ids: pa.Array, region: pa.Array, places: Places) -> Reading:
    columns = {
        "station_id": ids,
        "wban": _null_if(pc.extract_regex(ids, WBAN_IN_GHCN_ID).flatten()[0], NO_WBAN),
        "region": pc.if_else(matches(ids, _HAS_STATES), _null_if(region, ""), None),
    }
    return _station_list("ghcn_stations", rows, GHCN_ID, columns, places, last_day=np.zeros(len(rows)))


def _null_if(cells: pa.Array, placeholder: str) -> pa.Array:
    return pc.if_else(pc.equal(cells, placeholder), None, cells)


def _station_list(
    source: str, rows: Rows, id_pattern: str, columns: dict[str, pa.Array], places: Places, last_day: Floats
) -> Reading:
    ids = columns["station_id"]
    rows.set_aside(~matches(ids, f"^{id_pattern}$"), lambda row: f"{ids[row].as_py()[:40]!r} is not a station's id")
    rows.problems()
    columns = columns | {
        "name": _null_if(pc.replace_substring_regex(places.names, r"\s\s+", " "), ""),
        "latitude": pa.array(places.latitude),
        "longitude": pa.array(places.longitude),
        "elevation_m": pa.array(real_elevations(places.elevation_m), from_pandas=True),
    }
    table = pa.table({name: columns.get(name, pa.nulls(len(rows))) for name in STATION_LIST_SCHEMA.names})
    placed = np.flatnonzero(~rows.damaged & are_real_coordinates(places.latitude, places.longitude))
    if not len(placed):
        raise InputError("no station in this list has coordinates", "Get the list again.", int(rows.lines[0]))
    table = table.cast(STATION_LIST_SCHEMA).take(placed[np.argsort(-last_day[placed], kind="stable")])
    return several_records(rows, [Record(Header(source, Station(), Timing.NONE), table)])


ISD_STATIONS = Format("isd_stations", "ISD station list", recognises_isd, read_isd)
GHCN_STATIONS = Format("ghcn_stations", "GHCN station list", recognises_ghcn, read_ghcn)
