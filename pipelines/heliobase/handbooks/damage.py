"""General rules that undo mechanical scan damage. A wrong value takes an erratum instead."""

import re
import unicodedata

MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
ANNUAL = "annual"

# Greek letters that the scanner put for Latin ones.
_LOOKALIKES = str.maketrans("\u039d\u03bf\u03bd", "Nov")
# Worksheets print "x 10^6" for a whole column inside its first cell.
_COLUMN_MULTIPLIER = re.compile(r"^(\$\\times 10\^6\$|\^\{x 10\u2076\})")
_LIST_NUMBER = re.compile(r"^\d+\.\s+")
_MARKUP = re.compile(r"</?[a-z]+>")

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
    if start in ("", ANNUAL[:3]):
        return ANNUAL
    raise ValueError(f"{scanned!r} is not a month")


def clean_number(scanned: str, *, whole: bool = False) -> float | None:
    """The number in a cell, or None if the cell has none.

    Commas and points stand for each other. The last one is the decimal point, unless it is a comma
    before three digits or the column is known to be `whole`: only then can 7.051 be told from 7,051.
    """
    text = _without_accents("".join(_COLUMN_MULTIPLIER.sub("", scanned).split()))
    if text in ("", "Total"):
        return None
    text = re.sub("[Oo]", "0", text)
    if whole:
        text = re.sub(r"^\.(?=[1-9]\d\d)", "", text)
    if text.removeprefix("-").isdecimal() or (_WHOLE if whole else _THOUSANDS).fullmatch(text):
        return float(int(_digits(text)))
    if not whole and (match := _DECIMAL.fullmatch(text)):
        return float(f"{_digits(match['whole'])}.{match['fraction']}")
    raise ValueError(f"{scanned!r} is not a {'whole ' if whole else ''}number")


def _digits(text: str) -> str:
    return re.sub("[.,]", "", text)


def _without_accents(text: str) -> str:
    return "".join(char for char in unicodedata.normalize("NFD", text) if not unicodedata.combining(char))
