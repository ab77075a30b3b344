"""The vocabulary that readers, cleaning and the store share: a station, and its rows as a file gave them."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum

import pyarrow as pa

RADIATION = ("ghi_wh_m2", "dni_wh_m2", "dhi_wh_m2")
WEATHER = (
    "temp_air_c",
    "temp_dew_c",
    "wind_speed_m_s",
    "wind_direction_deg",
    "pressure_hpa",
    "total_cloud_tenths",
    "opaque_cloud_tenths",
)
HOURLY_VARIABLES = RADIATION + WEATHER

_UNIT_SUFFIXES = ("_wh_m2", "_m_s", "_c", "_deg", "_hpa", "_tenths")

# A typical year's months come from different years. They are laid on one calendar so that time runs forward.
TYPICAL_YEAR = 2001
TYPICAL_LEAP_YEAR = 2000


def flag_column(variable: str) -> str:
    """`temp_air_c` has its flag in `temp_air_flag`."""
    suffix = next((suffix for suffix in _UNIT_SUFFIXES if variable.endswith(suffix)), "")
    return f"{variable.removesuffix(suffix)}_flag"


class Flag(IntEnum):
    """Where a value came from. These numbers are stored in warehouses: add to them, never renumber."""

    MISSING = 0
    MEASURED = 1
    MODELLED = 2
    DERIVED = 3
    FILLED = 4
    REJECTED = 5


class Timing(StrEnum):
    """What a row's `time` means."""

    HOUR = "hour"  # the start of the hour that the row sums up
    SAMPLE = "sample"  # the instant of one of a series of evenly spaced samples


class Clock(StrEnum):
    """Which clock a row's `time` was read from."""

    LOCAL = "local"  # the standard time that `Station.utc_offset_h` gives
    UTC = "utc"


@dataclass(frozen=True)
class Station:
    """What a file says of the place it describes. Anything may be absent."""

    station_id: str | None = None
    wban: str | None = None
    usaf: str | None = None
    name: str | None = None
    region: str | None = None
    country: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    utc_offset_h: float | None = None


@dataclass(frozen=True)
class Header:
    """How to understand a record's rows.

    `edition` tells apart the typical years that one station has in one format, such as tmy3 and tmyx.
    """

    source: str
    station: Station
    timing: Timing
    clock: Clock = Clock.LOCAL
    is_typical: bool = False
    edition: str | None = None


@dataclass(frozen=True)
class Record:
    """One station's rows from one file.

    `table` has `time`, `source_year` in a typical year, and each variable that the file has with its flag.
    Units are those in the variables' names. A missing value is NaN.
    """

    header: Header
    table: pa.Table


@dataclass(frozen=True)
class RecordSummary:
    """What a build needs to know of a stored record without opening it. Times are ISO 8601 text."""

    header: Header
    first_time: str
    last_time: str
