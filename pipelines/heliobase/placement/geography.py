"""Distance, standard time and country from coordinates."""

import math
from datetime import datetime, timedelta
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo

_EARTH_RADIUS_KM = 6371.0
_ZONE_RULES_YEAR = 2025


def distance_km(latitude_a: float, longitude_a: float, latitude_b: float, longitude_b: float) -> float:
    lat_a, lon_a, lat_b, lon_b = map(math.radians, (latitude_a, longitude_a, latitude_b, longitude_b))
    haversine = math.sin((lat_b - lat_a) / 2) ** 2
    haversine += math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


def standard_utc_offset(latitude: float, longitude: float) -> float:
    """Today's standard time: the smaller of the offsets in January and July."""
    name = _zone_name(latitude, longitude)
    if not name:
        return float(round(longitude / 15))
    offsets = (ZoneInfo(name).utcoffset(datetime(_ZONE_RULES_YEAR, month, 15)) for month in (1, 7))
    return min(offset or timedelta() for offset in offsets) / timedelta(hours=1)


def country_at(latitude: float, longitude: float) -> str | None:
    """The ISO 3166 alpha-2 code; None at sea. Files spell countries in too many ways to go by."""
    return _zone_countries().get(_zone_name(latitude, longitude))


def _zone_name(latitude: float, longitude: float) -> str:
    import tzfpy  # its map takes a while to load, and most builds never need it

    return tzfpy.get_tz(longitude, latitude)


@cache
def _zone_countries() -> dict[str, str]:
    lines = files("tzdata").joinpath("zoneinfo/zone.tab").read_text(encoding="utf-8").splitlines()
    return {cells[2]: cells[0] for cells in (line.split("\t") for line in lines if not line.startswith("#"))}
