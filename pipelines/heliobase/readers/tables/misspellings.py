"""Warn of ignored headings that were probably meant to be read. They are never read on a guess."""

import re
from difflib import get_close_matches

from heliobase.errors import Problem
from heliobase.readers.tables.headings import PLACE_ROLES, read_heading, words_of
from heliobase.readers.tables.sheet import Sheet
from heliobase.readers.tables.units import Kind, parse_unit

_WORDS = """ghi dni dhi global horizontal solar radiation irradiation irradiance insolation direct normal diffuse
    temperature temp mean average daily monthly total maximum minimum ambient outdoor bulb dewpoint point
    hdd cdd heating cooling degree days wind speed direction pressure station cloud cover opaque
    latitude longitude elevation altitude name state region province country offset timezone year period"""
_VOCABULARY = _WORDS.split()
_NOT_MISSPELT = {"county", "stats", "states", "stated", "estate", "yearly", "years", *_VOCABULARY}
_LIKENESS = 0.83  # one wrong letter in six
# For each kind of unit: the roles of which any one set gives the quantity, and the name to suggest.
_QUANTITIES: dict[Kind, tuple[list[set[str]], str]] = {
    "radiation": ([{"ghi"}, {"dni", "dhi"}], "GHI"),
    "temperature": ([{"temp_air"}, {"temp_max", "temp_min"}], "Temperature"),
    "degree_days": ([{"hdd"}, {"cdd"}], "HDD65"),
    "speed": ([{"wind_speed"}], "Wind speed"),
    "pressure": ([{"pressure"}], "Station pressure"),
}


def overlooked(sheet: Sheet, variables: tuple[str, ...] = ()) -> tuple[Problem, ...]:
    """`variables` are those that a table of this kind can give; a sites file has none."""
    present = {str(column.heading.role) for column in sheet.columns} | sheet.above.keys()

    def is_wanted(role: str) -> bool:
        is_weather = any(variable.startswith(role) for variable in variables)
        return role not in present and (
            is_weather or role in (*PLACE_ROLES, *(("year", "period") if variables else ()))
        )

    problems = []
    for text, line in sheet.ignored:
        cause = f"{text!r} is not a known heading, so its values were ignored"
        respelt = re.sub("[A-Za-z]{3,}", lambda word: _respell(word[0]), text)
        if role := read_heading(respelt).role:
            if is_wanted(role):
                problems.append(Problem("", line, cause, f"If it means {respelt!r}, write that."))
        elif found := _unit_of(text):
            kind, unit = found
            ways, name = _QUANTITIES[kind]
            if any(map(is_wanted, ways[0])) and not any(roles <= present for roles in ways):
                remedy = f"The table gives no {kind.replace('_', ' ')}. If this is {name}, name it '{name} ({unit})'."
                problems.append(Problem("", line, cause, remedy))
    return tuple(problems)


def _respell(word: str) -> str:
    plain = word.lower()
    if plain in _NOT_MISSPELT:
        return word
    shuffled = [known for known in _VOCABULARY if known[0] == plain[0] and sorted(known) == sorted(plain)]
    close = shuffled or get_close_matches(plain, _VOCABULARY, 1, _LIKENESS)
    # A word that is right as it stands, such as "deg" or "day", must not spoil the rest of the heading.
    if not close or plain in ("day", "month", "degrees"):
        return word
    return close[0].upper() if word.isupper() else close[0].capitalize() if word[0].isupper() else close[0]


def _unit_of(text: str) -> tuple[Kind, str] | None:
    """The unit in a heading's brackets, or at its end."""
    bracketed = re.findall(r"[(\[]([^)\]]+)", text)
    endings = [text[gap.end() :] for gap in re.finditer("[ _,]+", text)]
    # A lone letter after a space is as likely a label: "Sensor C".
    for unit in bracketed or [end for end in endings if len(end) > 1 or text.endswith(f"_{end}")]:
        for kind in _QUANTITIES:
            if parse_unit(kind, "".join(words_of(unit))):
                return kind, unit
    return None
