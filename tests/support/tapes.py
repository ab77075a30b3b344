"""Tapes for tests, written from a frame like `greensboro_year()`, and the ways a tape is dumped to a file.

A frame is indexed by each hour's start. The solar tapes take that index as solar time, unshifted. NaN is written as
the format's missing value, and so is a column that the frame lacks.
"""

from functools import reduce
from operator import add

import numpy as np
import pandas as pd

from support.years import GREENSBORO

BLOCK_RECORDS = 24


def _field(values, width, scale=1, fill="0", missing="9"):
    text = (values * scale).round().fillna(0).astype(int).astype(str)
    text = text.str.zfill(width) if fill == "0" else text.str.rjust(width)
    return text.where(values.notna(), missing * width)


def _column(weather, name):
    return weather[name] if name in weather else pd.Series(np.nan, weather.index)


def _text(parts):
    return "".join(reduce(add, parts) + "\n")


def _extraterrestrial_kj(weather, latitude):
    """By Cooper's declination, at the end of the solar hour that is nearer noon; never 0 in an hour with radiation."""
    declination = np.radians(23.45) * np.sin(2 * np.pi * (284 + weather.index.day_of_year.to_numpy()) / 365)
    hour_angle = np.radians(15 * (abs(weather.index.hour.to_numpy() - 11.5) - 0.5))
    latitude = np.radians(latitude)
    height = np.sin(latitude) * np.sin(declination) + np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    is_lit = (weather.filter(["ghi", "dni", "dhi"]) > 0).any(axis=1)
    return pd.Series(np.maximum(4921 * height, is_lit), weather.index)


def _solar_records(weather, year, wban, latitude, flag):
    def radiation(name):
        values = _column(weather, name)
        return (flag + _field(values, 4, 3.6)).where(values.notna(), "99999")

    time = weather.index.to_series().dt
    return _text(
        [
            wban + _field(year % 100, 2),
            *(_field(part, 2) for part in (time.month, time.day, time.hour + 1)),
            "00" + _field(time.hour, 2) + "30" + _field(_extraterrestrial_kj(weather, latitude), 4),
            radiation("dni") + radiation("dhi") + "9" * 20 + radiation("ghi") + "9" * 12,
            _field(time.hour, 2) + "9" * 26 + _field(_column(weather, "pressure"), 5, 10, " "),
            *(_field(_column(weather, name), 4, 10, " ") for name in ("temp_air", "temp_dew")),
            _field(_column(weather, "wind_direction"), 3, 1, " ") + _field(_column(weather, "wind_speed"), 4, 10, " "),
            "07039" + " " * 9,
        ]
    )


def tmy1(weather, *, wban="13723", latitude=GREENSBORO["latitude"], flag="0"):
    """Each record has the year in the frame's `source_year`. `flag` is that of all radiation."""
    return _solar_records(weather, weather.source_year, wban, latitude, flag)


def solmet(weather, *, wban="13723", latitude=GREENSBORO["latitude"], flag="0"):
    """A real record: each has the year of the frame's index. Global radiation is in the standard-year field."""
    year = weather.index.to_series().dt.year
    return tmy1_as_solmet(_solar_records(weather, year, wban, latitude, flag).encode()).decode()


def tmy1_as_solmet(data):
    """The same records with a deck number in front, and four unknown cloud layers before the opaque cover."""
    return b"".join(b"9724" + line[:120] + b"9" * 36 + line[120:123] + b"\n" for line in data.splitlines())


def cd144(weather, *, wban="13723", short=False):
    """The report on the hour at which each row starts."""
    time = weather.index.to_series().dt
    stamp = wban + reduce(add, (_field(part, 2) for part in (time.year % 100, time.month, time.day, time.hour)))
    dry, dew = (_field(_column(weather, name) * 1.8 + 32, 3, missing=" ") for name in ("temp_air", "temp_dew"))
    direction = _field(_column(weather, "wind_direction"), 2, 0.1, missing=" ")
    knots = _field(_column(weather, "wind_speed"), 3 if short else 2, 1.943844, missing=" ")
    if short:
        return _text([stamp, "---", direction, knots, dry, "0703"])
    pressure = _field(_column(weather, "pressure"), 4, 2.953, missing=" ")
    return _text([stamp, "---" + " " * 19, dew, direction, knots, pressure, dry, " " * 6 + "7" + " " * 22 + "3 "])


def reference_year(weather, *, wban="13723"):
    """TRY without radiation: the report on the hour at which each row starts."""
    time = weather.index.to_series().dt
    dry, dew = (_field(_column(weather, name) * 1.8 + 32, 3) for name in ("temp_air", "temp_dew"))
    return _text(
        [
            wban + dry + "999" + dew + _field(_column(weather, "wind_direction"), 3),
            _field(_column(weather, "wind_speed"), 3, 1.943844) + _field(_column(weather, "pressure"), 4, 2.953),
            "007" + "9" * 32 + " " * 10 + _field(time.year, 4),
            *(_field(part, 2) for part in (time.month, time.day, time.hour)),
            " ",
        ]
    )


def samson(weather, *, station="~13723 GREENSBORO             NC  -5  N36 06  W079 57   273"):
    """Radiation and dry bulb, with the header before each year."""

    def one_year(hours):
        time = hours.index.to_series().dt
        parts = [
            *(_field(part, 3, fill=" ") for part in (time.year % 100, time.month, time.day, time.hour + 1)),
            " 0",
            *(" " + _field(_column(hours, name), 4, fill=" ") + " A4" for name in ("ghi", "dni", "dhi")),
            hours.temp_air.map("{:6.1f}".format).where(hours.temp_air.notna(), " 9999."),
        ]
        return f"{station}\n~YR MO DA HR I       3       4       5     8\n{_text(parts)}"

    return "".join(one_year(hours) for _, hours in weather.groupby(weather.index.year))


def _records(data):
    lines = data.splitlines()
    length = max(map(len, lines))
    return [line.ljust(length) for line in lines]


def _unblocked(data):
    return b"".join(_records(data))


def _padded(data, fill):
    """The last block is filled up; a full one is followed by a block of padding."""
    records = _records(data)
    return b"".join(records) + fill * len(records[0]) * (BLOCK_RECORDS - len(records) % BLOCK_RECORDS)


def _block_on_each_line(data):
    records = _records(data)
    return b"".join(b"".join(records[at : at + BLOCK_RECORDS]) + b"\n" for at in range(0, len(records), BLOCK_RECORDS))


def _ebcdic(data):
    return data.decode().encode("cp037")


# Each takes the bytes of a file with one fixed-length record on each line.
DUMPS = {
    "crlf": lambda data: b"\r\n".join(data.splitlines()) + b"\r\n\x1a",
    "blanks stripped": lambda data: b"\n".join(line.rstrip() for line in data.splitlines()),
    "lines of nines": lambda data: data + (b"9" * len(_records(data)[0]) + b"\n") * 5,
    "no line ends": _unblocked,
    "a block on each line": _block_on_each_line,
    "padded with nuls": lambda data: _padded(data, b"\0"),
    "padded with blanks": lambda data: _padded(data, b" "),
    "padded with nines": lambda data: _padded(data, b"9"),
    "ebcdic": lambda data: _ebcdic(_unblocked(data)),
    "ebcdic lines": lambda data: _ebcdic(b"\n".join(data.splitlines())).replace(b"\x25", b"\x15"),
    "ebcdic padded with nuls": lambda data: _ebcdic(_padded(data, b"\0")),
    "ebcdic padded with nines": lambda data: _ebcdic(_padded(data, b"9")),
}
