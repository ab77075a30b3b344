"""SAMSON's header lines, which come before each year: the station, and the fields that were extracted."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from heliobase.errors import InputError
from heliobase.readers.years.common import nsrdb_station
from heliobase.records import Station

STATION_LINE = re.compile(
    r"\s*~?(?P<wban>\d{5}) +(?P<name>\S.{0,40}?) +(?P<region>\S\S) +(?P<zone>[+-]?\d{1,2})"
    r" +(?P<ns>[NS]) *(?P<lat>\d{1,2}) +(?P<lat_min>[0-5]?\d) +(?P<ew>[EW]) *(?P<lon>\d{1,3}) +(?P<lon_min>[0-5]?\d)"
    r" +(?P<elevation>-?\d{1,4})\s*",
    re.IGNORECASE | re.ASCII,
)
FIELDS_LINE = re.compile(r"\s*~?YR +MO +DA +HR +I(?P<numbers>(?: +\d{1,2})+)\s*", re.IGNORECASE | re.ASCII)
SYNOPTIC_RECORD = re.compile(r"(?: [ \d]\d){4}(?: [ \d]{3}\d){2}(?: [-\d ]{3}\d [A-H?]\d){3}")

_HEADER_LINE = re.compile(rb"\n(?: *~|.?\d{5} +[A-Za-z]|.?YR ).*")
# The widths of fields 1 to 21. A blank comes before each.
_WIDTHS = (4, 4, 7, 7, 7, 2, 2, 5, 5, 3, 4, 3, 5, 6, 6, 9, 4, 6, 4, 3, 7)
_LAST_TIME_COLUMN, INDICATOR_COLUMN = 12, 14

Columns = dict[int, tuple[int, int]]


@dataclass(frozen=True)
class Section:
    """The records under one header. `columns` has each field's first and last column, or is None if synoptic."""

    station: Station
    columns: Columns | None
    text: bytes
    lines_before: int


def sections(text: bytes) -> Iterator[Section]:
    text = b"\n" + text
    headers = list(_HEADER_LINE.finditer(text))
    station, line, position = None, 0, 0
    for header, end in zip(headers, [*(later.start() for later in headers[1:]), len(text) - 1], strict=False):
        line += text.count(b"\n", position, header.end())
        position = header.end()
        content, body = header[0].decode(errors="replace").strip(), text[position + 1 : end + 1]
        if content.lstrip("~").upper().startswith("YR"):
            if station is None:
                raise _bad_station_line(max(line - 1, 1))
            yield Section(station, _read_columns(content, line), body, line)
            station = None
        elif station is not None and not STATION_LINE.fullmatch(content):
            raise _bad_fields_line(line)
        else:
            station = _read_station(content, line)
            if body.strip():
                if not any(map(SYNOPTIC_RECORD.match, body[:1000].decode(errors="replace").split("\n"))):
                    raise _bad_fields_line(line + 1)
                yield Section(station, None, body, line)
                station = None


def synoptic_columns(last_field: int) -> Columns:
    """The synoptic layout has every field in order, and no indicator."""
    return _lay_out(list(range(1, last_field + 1)), after=_LAST_TIME_COLUMN)


def _lay_out(fields: list[int], after: int) -> Columns:
    ends = accumulate(_WIDTHS[field - 1] + 1 for field in fields)
    return {field: (after + end - _WIDTHS[field - 1] + 1, after + end) for field, end in zip(fields, ends, strict=True)}


def _read_columns(content: str, line: int) -> Columns:
    match = FIELDS_LINE.fullmatch(content)
    fields = [int(number) for number in match["numbers"].split()] if match else []
    if not fields or len(set(fields)) < len(fields) or not 1 <= min(fields) <= max(fields) <= len(_WIDTHS):
        raise _bad_fields_line(line)
    return _lay_out(fields, after=INDICATOR_COLUMN)


def _read_station(content: str, line: int) -> Station:
    match = STATION_LINE.fullmatch(content)
    if not match:
        raise _bad_station_line(line)
    return nsrdb_station(match, line)


def _bad_station_line(line: int) -> InputError:
    return InputError(
        "the SAMSON station line is missing or damaged",
        "It should read like: ~13723 GREENSBORO NC -5 N36 06 W079 57 273",
        line,
    )


def _bad_fields_line(line: int) -> InputError:
    return InputError(
        "the SAMSON line that lists the fields is missing or damaged",
        "It should be ~YR MO DA HR I, then the number (1 to 21) of each field in the records.",
        line,
    )
