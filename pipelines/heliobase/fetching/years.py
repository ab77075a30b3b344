"""The years that a user asks for."""

import re
from datetime import date

from heliobase.errors import UsageError

_FIRST_YEAR = 1750
_DEFAULT_YEARS = 10


def parse_years(text: str) -> list[int]:
    """From `2020`, `2017-2020`, or several of those with commas between."""
    years: set[int] = set()
    this_year = date.today().year
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{4})(?:\s*[-\u2013]\s*([0-9]{4}))?\s*", part)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not _FIRST_YEAR <= first <= last <= this_year:
            raise UsageError(
                f"--years {text!r} is not a list of years from {_FIRST_YEAR} to {this_year}. "
                "Write it like 2020, 2017-2020 or 1998,2017-2020."
            )
        years.update(range(first, last + 1))
    return sorted(years)


def latest_whole_years(end: int) -> list[int]:
    """The ten years before `end`."""
    return list(range(end - _DEFAULT_YEARS, end))
