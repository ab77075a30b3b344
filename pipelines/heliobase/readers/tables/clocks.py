"""Time zones as people write them, and what a table says of its time stamps."""

import re
from dataclasses import dataclass

from heliobase.errors import InputError
from heliobase.readers.tables.headings import words_of
from heliobase.readers.tables.sheet import Sheet
from heliobase.records import Clock

_STANDARD_ZONES = {"est": -5, "cst": -6, "mst": -7, "pst": -8, "akst": -9, "hst": -10, "cet": 1}
_SUMMER_ZONES = {"edt": -4, "cdt": -5, "mdt": -6, "pdt": -7, "akdt": -8, "cest": 2}
_CLOCK_WORDS = {"utc", "gmt", "z", "local", "standard", "lst", "solar"}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-]?) ?(\d\d?)(?::?([0-5]\d)|[.,](\d+))? ?(?:h|hours)?")
_EDGES = {"start": "start(ing)?|begin(ning)?", "end": "end(ing)?", "instant": "instant(aneous)?|samples?|middle"}


@dataclass(frozen=True)
class Convention:
    """`edge` is the part of its interval that a stamp marks. `offset_h` is the stamps' own, if it is stated."""

    edge: str | None
    clock: Clock
    offset_h: float | None


def zone_offset_h(text: str) -> float | None:
    """The hours from UTC of -7, UTC-07:00, +0530 or MST."""
    text = re.sub("[\u2212\u2013]", "-", text.lower())
    match = _OFFSET.fullmatch(text)
    if not match:
        return _STANDARD_ZONES.get(text)
    hours = float(f"{match[2]}.{match[4] or 0}") + int(match[3] or 0) / 60
    offset = 0.0 - hours if match[1] == "-" else hours
    return offset if -12 <= offset <= 14 else None


def read_convention(sheet: Sheet) -> Convention:
    """From the headings of the date and time, and from the line `Time stamps`."""
    headings = [column.heading.text for role in ("date", "time") if (column := sheet.column(role))]
    said = " ".join([*headings, sheet.setting("stamps")]).lower().replace("\u2212", "-")
    words = set(words_of(said))
    line = sheet.above["stamps"].line if "stamps" in sheet.above else sheet.header_line
    edges = [edge for edge, pattern in _EDGES.items() if any(re.fullmatch(pattern, word) for word in words)]
    if len(edges) > 1:
        raise InputError(f"the time stamps are said to mark both {' and '.join(edges)}", "Say only one.", line)
    if words & {"daylight", "dst"} and not words & {"no", "not", "without"}:
        raise daylight_saving(line)
    edge = edges[0] if edges else None

    stated = re.search(r"(?:utc|gmt) ?[+-] ?[\d:.]*\d", said)
    zones = [zone_offset_h(stated[0])] if stated else [(_STANDARD_ZONES | _SUMMER_ZONES).get(w) for w in sorted(words)]
    offset = next((zone for zone in zones if zone is not None), None)
    if stated and offset is None:
        raise InputError(f"{stated[0].upper()} is not a time zone", "Give an offset from -12 to +14.", line)
    stamps = sheet.above.get("stamps")
    if stamps and stamps.heading.role == "stamps" and not (edge or offset is not None or words & _CLOCK_WORDS):
        remedy = "Say 'hour starting', 'hour ending' or 'instant', and 'UTC' if they are in UTC."
        raise InputError(f"the time stamps are said to be {stamps.text[:40]!r}", remedy, line)
    zone_column = sheet.column("utc_offset")
    zone = zone_column.entry(0).text if zone_column else sheet.setting("utc_offset")
    if offset is not None or (words | {zone.lower()}) & {"utc", "gmt", "z"}:
        return Convention(edge, Clock.UTC, offset or 0.0)
    return Convention(edge, Clock.SOLAR if "solar" in words else Clock.LOCAL, None)


def daylight_saving(line: int) -> InputError:
    return InputError(
        "the times follow daylight saving time",
        "Give them in standard time or UTC, or each with its offset, as in 2024-07-01T13:00-06:00.",
        line,
    )
