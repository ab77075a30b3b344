"""The places that a table names, in its columns or in the lines above its header."""

import re
import unicodedata
from dataclasses import replace

from heliobase.errors import InputError
from heliobase.models.arrays import Ints
from heliobase.readers.parsing.numbers import EITHER_MARK, parse_number
from heliobase.readers.tables.clocks import zone_offset_h
from heliobase.readers.tables.headings import PLACE_ROLES, words_of
from heliobase.readers.tables.sheet import Entry, Sheet, group_rows
from heliobase.readers.tables.signs import check_signs
from heliobase.readers.tables.units import parse_unit
from heliobase.records import Station

_ABSENT = re.compile(r"-*|#?n/a|nan|null|none", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"<.*>|\{.*\}|\[.*\]|[?_.\u2026]+|x{3,}|todo|tbd|your .*", re.IGNORECASE)
_MARK = "[ °:'\"\u2019\u201d\u2032]"
_ANGLE = re.compile(
    r"(?P<lead>[nsew])? ?(?P<sign>[+\u2212\u2013-])?(?P<degrees>\d{1,3}(?:[.,]\d+)?)"
    rf"(?:{_MARK}+(?P<minutes>[0-5]?\d(?:[.,]\d+)?)(?:{_MARK}+(?P<seconds>[0-5]?\d(?:[.,]\d+)?))?)?"
    rf"{_MARK}*(?:deg(?:rees)? ?)?(?P<trail>[nsew]|north|south|east|west)?"
)
_ELEVATIONS_M = (-500, 9000)
_MAX_HOURS_FROM_SUN = 3.5  # western China is 3 hours from its sun


def read_places(sheet: Sheet, decimal: str | None) -> tuple[list[tuple[Station, int]], Ints]:
    """Each distinct place with the line that first gives it, and each row's position among them."""
    columns = [column for role in PLACE_ROLES if (column := sheet.column(role))]
    first_rows, group = group_rows([column.cells.filter(~sheet.rows.damaged) for column in columns], _sound(sheet))
    sound_rows = (~sheet.rows.damaged).nonzero()[0]
    above = {role: entry for role, entry in sheet.above.items() if role in PLACE_ROLES}
    places = []
    for row in sound_rows[first_rows].tolist():
        cells = {str(column.heading.role): column.entry(row) for column in columns}
        entries = _given(above) | _given(cells)
        places.append((_station(entries, decimal), int(sheet.rows.lines[row])))
    return places, group


def _sound(sheet: Sheet) -> int:
    return int((~sheet.rows.damaged).sum())


def _given(entries: dict[str, Entry]) -> dict[str, Entry]:
    entries = {role: replace(entry, text=_tidy(entry.text)) for role, entry in entries.items()}
    for entry in entries.values():
        if _PLACEHOLDER.fullmatch(entry.text) or words_of(entry.text) == entry.heading.words:
            raise _bad(entry, "Replace the placeholder with the real value.")
    return {role: entry for role, entry in entries.items() if not _ABSENT.fullmatch(entry.text)}


def _tidy(text: str) -> str:
    """One spelling for text that looks the same, so that a site's rows stay together."""
    text = unicodedata.normalize("NFKC", text.replace("\u00ba", "°")).replace('""', '"')
    return " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x1f]", " ", text).split())


def _bad(entry: Entry, remedy: str) -> InputError:
    return InputError(f"{entry.heading.text} is {entry.text[:40]!r}", remedy, entry.line)


def _station(entries: dict[str, Entry], decimal: str | None) -> Station:
    text = {role: entry.text for role, entry in entries.items()}
    if "station" in text:
        is_number = re.fullmatch(r"[\w:.-]*\d[\w.-]*", text["station"])
        text.setdefault("station_id" if is_number or "name" in text else "name", text["station"])
    name, region = text.get("name"), text.get("region")
    if name and not region and (match := re.fullmatch(r"(.+?) ?, ?([A-Za-z]{2})", name)):
        name, region = match.groups()
    station_id, wban, usaf = _station_numbers(text.get("station_id"))
    station = Station(
        station_id=station_id,
        wban=_wban(entries["wban"]) if "wban" in entries else wban,
        usaf=_usaf(entries["usaf"]) if "usaf" in entries else usaf,
        name=name,
        region=_code(region),
        country=_code(text.get("country")),
        elevation_m=_elevation_m(entries["elevation"], decimal) if "elevation" in entries else None,
        utc_offset_h=_utc_offset_h(entries["utc_offset"]) if "utc_offset" in entries else None,
        site_id=text["site_id"].lower() if "site_id" in text else None,
    )
    return _with_coordinates(station, entries.get("latitude"), entries.get("longitude"))


def _code(text: str | None) -> str | None:
    return text[:2].upper() if text and len(text.rstrip(".")) == 2 else text


def _without_fraction(text: str) -> str:
    """pandas writes a column of whole numbers with gaps as 23183.0."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text).upper()


def _station_numbers(text: str | None) -> tuple[str | None, str | None, str | None]:
    """The id with the leading zeros that a spreadsheet dropped, and the WBAN and USAF numbers in it."""
    number = _without_fraction(text or "")
    if re.fullmatch(r"[0-9]{3,5}", number):
        return number.zfill(5), number.zfill(5), None
    if re.fullmatch(r"[0-9A][0-9]{5}", number):
        return number, None, number
    if match := re.fullmatch(r"([0-9A][0-9]{5})[- ]?([0-9]{5})", number):
        return number, None if match[2] == "99999" else match[2], None if match[1] == "999999" else match[1]
    if match := re.fullmatch(r"(?:GHCND:)?(USW000([0-9]{5}))", number):
        return match[1], match[2], None
    return text, None, None


def _wban(entry: Entry) -> str | None:
    number = _without_fraction(entry.text)
    if not re.fullmatch(r"[0-9]{1,5}", number):
        raise _bad(entry, "A WBAN number has five digits.")
    return None if number == "99999" else number.zfill(5)


def _usaf(entry: Entry) -> str | None:
    """A sites file may list several, with | between them."""
    numbers = _without_fraction(entry.text).split("|")
    if not all(re.fullmatch(r"[0-9A-Z][0-9]{3,5}", number) for number in numbers):
        raise _bad(entry, "A USAF number has six characters.")
    return "|".join(number.zfill(6) for number in numbers if number != "999999") or None


def _with_coordinates(station: Station, north: Entry | None, east: Entry | None) -> Station:
    if not north or not east:
        if given := north or east:
            cause = f"there is a {given.heading.role} but no {'longitude' if north else 'latitude'}"
            raise InputError(cause, "Give both.", given.line)
        return station
    latitude, longitude = _angle(north, "ns", 90), _angle(east, "ew", 180)
    if latitude == longitude == 0:
        raise InputError("the latitude and longitude are both 0", "Give the real coordinates.", north.line)
    check_signs(station, latitude, longitude, (north.line, east.line))
    offset = station.utc_offset_h
    if offset is not None and abs((offset - longitude / 15 + 12) % 24 - 12) > _MAX_HOURS_FROM_SUN:
        raise InputError(
            f"the longitude {longitude:g} does not fit the UTC offset {offset:g}",
            "West of Greenwich both are negative. If the table's times are in UTC, say 'Time stamps: UTC'.",
            east.line,
        )
    return replace(station, latitude=latitude, longitude=longitude)


def _angle(entry: Entry, sides: str, limit: int) -> float:
    positive, negative = list(sides.upper())
    remedy = f"Give degrees from -{limit} to {limit}, or with {positive} or {negative} after them."
    plain = parse_number(entry.text)
    match = _ANGLE.fullmatch(entry.text.lower() if plain is None else f"{plain:f}")
    if not match:
        raise _bad(entry, remedy)
    parts = [parse_number(match[part] or "0") or 0.0 for part in ("degrees", "minutes", "seconds")]
    degrees = round(parts[0] + parts[1] / 60 + parts[2] / 3600, 6)
    is_signed = match["sign"] not in (None, "+")
    side = (match["lead"] or match["trail"] or "")[:1]
    if degrees > limit or side not in sides or (is_signed and side == sides[0]):
        raise _bad(entry, remedy)
    named = {word[0] for word in entry.heading.words if word in ("n", "s", "e", "w", "north", "south", "east", "west")}
    if not side and named == {sides[1]}:  # "Longitude (W)", as handbooks have it
        side = sides[1]
    return -degrees if is_signed or side == sides[1] else degrees


def _elevation_m(entry: Entry, decimal: str | None) -> float | None:
    match = re.fullmatch(r"(.*?\d)[ ,]*([a-z. ]*)", entry.text.lower())
    if not match:
        raise _bad(entry, "Give a number, or leave it out.")
    number = re.sub("[ '\u2019\u00a0\u202f]", "", match[1])
    if number in ("-999", "-9999", "-999.9"):
        return None
    words = words_of(match[2]) or entry.heading.words
    unit = next(filter(None, (parse_unit("length", word) for word in words)), None)
    if unit is None:
        raise InputError("the elevation has no unit", "Name it Elevation (m) or Elevation (ft).", entry.line)
    if decimal is None and re.match(EITHER_MARK, number):
        raise _bad(entry, "That could be thousands or a fraction: write it without a separator.")
    if decimal:
        number = re.sub(rf"[{',' if decimal == '.' else '.'}](?=\d{{3}}(\D|$))", "", number)
    value = parse_number(number)
    if value is None or not _ELEVATIONS_M[0] <= value * unit.scale <= _ELEVATIONS_M[1]:
        raise _bad(entry, "Give an elevation from {} to {} m.".format(*_ELEVATIONS_M))
    return round(value * unit.scale, 2)


def _utc_offset_h(entry: Entry) -> float | None:
    if entry.text.lower() in ("utc", "gmt", "z"):  # that is the table's clock, and not the site's
        return None
    offset = zone_offset_h(entry.text)
    if offset is None:
        raise _bad(entry, "Give the hours from UTC of the site's standard time, such as -7 or +5:30.")
    return offset
