"""Schema `handbook`: the Alaska manual's tables of daylight, sunshine and clear days."""

from heliobase.store.registry.common import LATITUDE, MONTH, SITE_ID
from heliobase.store.registry.handbook_columns import BOOK, ORIGIN, ORIGIN_KEY, TABLE_KEY, TABLE_NAME
from heliobase.store.registry.model import Column, Table, integer, real


def _clear_radiation(period: str) -> tuple[Column, ...]:
    surfaces = {
        "dni": "Direct normal radiation",
        "ghi": "Global horizontal radiation",
        **{f"poa_{tilt}": f"Radiation on a south face tilted {tilt} degrees" for tilt in (54, 64, 74, 84, 90)},
    }
    return tuple(real(f"{name}_btu_ft2", f"{what}, in {period}.", "Btu/ft2") for name, what in surfaces.items())


SUN_TABLES = (
    Table(
        "handbook.daylight_shares",
        "One row per latitude: the share of the year that is light.",
        (*TABLE_KEY, "latitude"),
        (
            BOOK,
            TABLE_NAME,
            LATITUDE,
            real("twilight_percent", "Share of the year in twilight.", "%"),
            real("sunlight_percent", "Share of the year with the sun up.", "%"),
            real("total_percent", "The two together.", "%"),
        ),
    ),
    Table(
        "handbook.day_lengths",
        "One row per latitude and month: the printed length of the day at mid-month.",
        (*TABLE_KEY, "latitude", "month"),
        (BOOK, TABLE_NAME, LATITUDE, MONTH, real("day_length_h", "Time from sunrise to sunset.", "h")),
    ),
    Table(
        "handbook.noon_zenith_angles",
        "One row per place and month: latitude minus declination (L-D) at mid-month.",
        (*ORIGIN_KEY, "month"),
        (
            *ORIGIN,
            MONTH,
            LATITUDE,
            real("declination_deg", "The sun's declination.", "degree"),
            real("noon_zenith_deg", "Latitude minus declination: the sun's zenith angle at noon.", "degree"),
        ),
    ),
    Table(
        "handbook.sunshine",
        "One row per place and month of mean sunshine.",
        ("site_id", "source", "month"),
        (
            SITE_ID,
            BOOK,
            MONTH,
            real("sunshine_percent", "Share of the possible sunshine, from table_f1.", "%"),
            real("sunshine_h", "The month's hours of sunshine, from table_f2.", "h"),
        ),
    ),
    Table(
        "handbook.clear_days",
        "One row per month: ASHRAE's clear-day totals for the 21st at 64 N, with no ground reflection.",
        (*TABLE_KEY, "latitude", "month"),
        (BOOK, TABLE_NAME, LATITUDE, MONTH, *_clear_radiation("the day")),
    ),
    Table(
        "handbook.clear_day_hours",
        "One row per month and sunlit hour up to noon of those clear days. NULL is lost in the scan.",
        (*TABLE_KEY, "latitude", "month", "solar_hour"),
        (
            BOOK,
            TABLE_NAME,
            LATITUDE,
            MONTH,
            integer("solar_hour", "Solar time, up to 12. The afternoon mirrors the morning.", "h"),
            real("altitude_deg", "The sun's height above the horizon.", "degree"),
            real("azimuth_from_south_deg", "The sun's bearing from south: east before noon, west after.", "degree"),
            *_clear_radiation("an hour"),
        ),
    ),
)
