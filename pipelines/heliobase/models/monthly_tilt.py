"""Monthly radiation on tilted surfaces, from monthly horizontal radiation alone."""

import numpy as np

from heliobase.models.arrays import Floats
from heliobase.models.calendar import DAYS_IN_MONTH, HOURS_PER_DAY, MEAN_DAYS
from heliobase.models.surfaces import Surface
from heliobase.models.transposition import ground_diffuse, isotropic, relative_airmass
from heliobase.models.units import KWH_M2_PER_BTU_FT2

LASL_MAX_LATITUDE = 55.0

_ERBS_MAX_CLEARNESS = 0.8
_DECLINATION: Floats = np.radians(23.45) * np.sin(2 * np.pi * (284 + MEAN_DAYS) / 365)
# The textbook's solar constant, 1367 W/m2, so that its worked examples carry over.
_DNI_EXTRA_KW_M2: Floats = 1.367 * (1 + 0.033 * np.cos(2 * np.pi * MEAN_DAYS / 365))
_HORIZONTAL = Surface("horizontal", 0.0, 180.0)
# A surface's arc of hour angles can run past midnight into the day before or after.
_ADJACENT_DAYS: Floats = np.array([[-2 * np.pi], [0.0], [2 * np.pi]])


def klein_poa(ghi_kwh_m2_day: Floats, latitude: float, surface: Surface, albedo: Floats) -> Floats:
    """Mean daily radiation on `surface` in each of the twelve months, kWh/m2, at any latitude and azimuth.

    poa = beam Rb + (ghi - beam) (1 + cos tilt) / 2 + ghi albedo (1 - cos tilt) / 2

    Rb is the ratio of extraterrestrial radiation on the surface to that on the horizontal, H0, on the month's
    mean day. The beam is ghi less Erbs's diffuse share. Radiation above 0.8 H0, where that correlation ends,
    counts as diffuse: near polar night it is twilight, or comes from days longer than the mean day. So does
    beam beyond what a clear sky lets through at noon, a limit of ours that binds only under a very low sun.

    Reference: Klein (1977), Solar Energy 19, 325-329.
    """
    ghi = np.asarray(ghi_kwh_m2_day, dtype=np.float64)
    ghi_extra = mean_day_extraterrestrial(latitude, _HORIZONTAL)
    clearness = np.minimum(ghi / np.where(ghi_extra > 0, ghi_extra, 1.0), _ERBS_MAX_CLEARNESS)
    beam_transmittance = clearness * (1 - erbs_diffuse_fraction(clearness, _sunset_angle(latitude)))
    beam_transmittance = np.minimum(beam_transmittance, _clear_noon_transmittance(latitude))
    surface_tilt = np.asarray(surface.tilt, dtype=np.float64)
    return (
        beam_transmittance * mean_day_extraterrestrial(latitude, surface)
        + isotropic(surface_tilt, ghi - beam_transmittance * ghi_extra)
        + ground_diffuse(surface_tilt, ghi, albedo)
    )


def mean_day_extraterrestrial(latitude: float, surface: Surface) -> Floats:
    """Extraterrestrial radiation on `surface` on each month's mean day, kWh/m2.

    cos aoi = offset + swing cos(hour angle - facing angle), integrated exactly over the hour angles at which
    the sun is both above the horizon and in front of the surface.

    Reference: Duffie and Beckman, Solar Engineering of Thermal Processes, sections 1.6 and 1.10.
    """
    east, north, up = surface.normal
    sin_latitude, cos_latitude = np.sin(np.radians(latitude)), np.cos(np.radians(latitude))
    towards_noon = up * cos_latitude - north * sin_latitude
    offset = (up * sin_latitude + north * cos_latitude) * np.sin(_DECLINATION)
    # A surface that faces the celestial pole has no swing.
    swing = np.maximum(np.hypot(towards_noon, east), 1e-12) * np.cos(_DECLINATION)
    facing_angle = np.arctan2(-east, towards_noon) + _ADJACENT_DAYS
    half_arc = np.arccos(np.clip(-offset / swing, -1, 1))

    sunset = _sunset_angle(latitude)
    start = np.clip(facing_angle - half_arc, -sunset, sunset) - facing_angle
    end = np.clip(facing_angle + half_arc, -sunset, sunset) - facing_angle
    integral: Floats = (offset * (end - start) + swing * (np.sin(end) - np.sin(start))).sum(axis=0)
    return _DNI_EXTRA_KW_M2 * np.maximum(integral, 0) * (HOURS_PER_DAY / (2 * np.pi))


def erbs_diffuse_fraction(clearness: Floats, sunset_angle: Floats) -> Floats:
    """The diffuse share of a month's horizontal radiation: a cubic in its clearness index, by season.

    `sunset_angle` is in radians. Fitted for a clearness of 0.3-0.8; below that the cubic is followed up to 1.

    Reference: Erbs, Klein and Duffie (1982), Solar Energy 28, 293-302.
    """
    short_days = 1.391 + clearness * (-3.560 + clearness * (4.189 - 2.137 * clearness))
    long_days = 1.311 + clearness * (-3.022 + clearness * (3.427 - 1.821 * clearness))
    return np.clip(np.where(sunset_angle <= np.radians(81.4), short_days, long_days), 0, 1)


def lasl_poa(ghi_kwh_m2_day: Floats, latitude: float) -> Floats:
    """Mean daily radiation in each month, kWh/m2, on a collector facing the equator at latitude + 10 degrees.

    tilted = 1.025 horizontal / cos(latitude - declination) - 8200, in Btu/ft2 a month
    declination = 23.45 cos(30 month - 187), in degrees

    The formula is a fit to the United States and southern Canada, mirrored here south of the equator. It is
    NaN beyond `LASL_MAX_LATITUDE`, where the winter cosine nears zero, and where it would be negative.

    Reference: Pacific Regional Solar Heating Handbook (1976), monthly solar-load ratio method, step 2.
    """
    if not abs(latitude) <= LASL_MAX_LATITUDE:
        return np.full(12, np.nan)
    declination = 23.45 * np.cos(np.radians(30 * np.arange(1, 13) - 187))
    cos_noon_zenith = np.cos(np.radians(latitude - declination))
    poa = 1.025 * np.asarray(ghi_kwh_m2_day) / cos_noon_zenith - 8200 * KWH_M2_PER_BTU_FT2 / DAYS_IN_MONTH
    return np.where(poa < 0, np.nan, poa)


def _clear_noon_transmittance(latitude: float) -> Floats:
    """0.7 ^ (air mass ^ 0.678). Reference: Meinel and Meinel (1976), Applied Solar Energy."""
    noon_zenith = np.minimum(np.abs(latitude - np.degrees(_DECLINATION)), 90)
    transmittance: Floats = 0.7 ** (relative_airmass(noon_zenith) ** 0.678)
    return transmittance


def _sunset_angle(latitude: float) -> Floats:
    angle: Floats = np.arccos(np.clip(-np.tan(np.radians(latitude)) * np.tan(_DECLINATION), -1, 1))
    return angle
