"""General rules that undo mechanical scan damage. A wrong value takes an erratum instead."""

import re
import unicodedata

MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
ANNUAL = "annual"

# Greek and Cyrillic letters that the scanner put for Latin ones.
_LOOKALIKES = str.maketrans("\u039d\u03bf\u03bd\u041c\u0430\u0443", "NovMay")
# Worksheets print "x 10^6" for a whole column inside its first cell.
_COLUMN_MULTIPLIER = re.compile(r"^(\$\\times 10\^6\$|\^\{x 10\u2076\})")
_LIST_NUMBER = re.compile(r"^\d+\.\s+")
_MARKUP = re.compile(r"</?[a-z]+>")
# CERL repeats each value in SI, in brackets.
_BRACKETED = re.compile(r"\(.*\)$")
_NO_NUMBER = ("", "-", "_", "Total", "AVERAGES")
_DEGREE_SIGN = r"(?:[\u00b0\u00ba\u2070]|\^o)"
_ANGLE = re.compile(rf"(?P<degrees>\d\d?){_DEGREE_SIGN}(?:(?P<minutes>[0-5]?\d)['\u2032]?)?N?")
_DURATION = re.compile(r"(?P<hours>\d\d?)(?:-(?P<minutes>[0-5]\d))?")

_WHOLE = re.compile(r"-?(\d+|[1-9]\d{0,2}([.,]\d{3})+)")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+")
_DECIMAL = re.compile(r"(?P<whole>-?(\d*|[1-9]\d{0,2}([.,]\d{3})+))[.,](?P<fraction>\d+)")


def clean_text(scanned: str) -> str:
    """A name or label without markup, list number or stray spaces."""
    return " ".join(_LIST_NUMBER.sub("", _MARKUP.sub("", scanned).strip()).split())


def clean_month(scanned: str) -> str:
    """One of `MONTH_NAMES`, or `ANNUAL` for a row of totals, which a worksheet leaves unlabelled."""
    start = scanned.translate(_LOOKALIKES).strip().lower()[:3]
    if start in MONTH_NAMES:
        return start
    if start in ("", "yr", ANNUAL[:3]):
        return ANNUAL
    raise ValueError(f"{scanned!r} is not a month")


def clean_number(scanned: str, *, whole: bool = False) -> float | None:
    """The number in a cell, or None if the cell has none.

    Commas and points stand for each other. The last one is the decimal point, unless it is a comma
    before three digits or the column is known to be `whole`: only then can 7.051 be told from 7,051.
    """
    text = "".join(_MARKUP.sub("", _COLUMN_MULTIPLIER.sub("", scanned)).split())
    text = _without_accents(re.sub(f"^~(?=0$)|{_DEGREE_SIGN}$", "", _BRACKETED.sub("", text)))
    if text in _NO_NUMBER:
        return None
    text = re.sub("[Oo]", "0", text)
    if whole:
        text = re.sub(r"^\.(?=[1-9]\d\d)", "", text)
    if text.removeprefix("-").isdecimal() or (_WHOLE if whole else _THOUSANDS).fullmatch(text):
        return float(int(_digits(text)))
    if not whole and (match := _DECIMAL.fullmatch(text)):
        return float(f"{_digits(match['whole'])}.{match['fraction']}")
    raise ValueError(f"{scanned!r} is not a {'whole ' if whole else ''}number")


def clean_angle(scanned: str) -> float | None:
    """Degrees, from degrees and optional minutes."""
    text = "".join(scanned.split())
    if match := _ANGLE.fullmatch(text):
        return round(int(match["degrees"]) + int(match["minutes"] or 0) / 60, 3)
    if text:
        raise ValueError(f"{scanned!r} is not an angle")
    return None


def clean_duration(scanned: str) -> float:
    """Hours, from hours and minutes joined by a hyphen."""
    if match := _DURATION.fullmatch(scanned.strip()):
        return int(match["hours"]) + int(match["minutes"] or 0) / 60
    raise ValueError(f"{scanned!r} is not hours and minutes")


def _digits(text: str) -> str:
    return re.sub("[.,]", "", text)


def _without_accents(text: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFD", text) if not unicodedata.combining(char))
