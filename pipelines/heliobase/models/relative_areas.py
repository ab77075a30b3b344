"""A city's constants for the relative-areas method, fitted to f-chart.

    A50 = a load / (FRta - z FRUL);  F = c1 + c2 ln(area / A50)

Areas are in ft2 and FRUL in Btu/(h ft2 F). The load is the building's UA in Btu/(h F) for space heating, and
gallons a day times their temperature rise in F, over 1000, for hot water.

The equations are Barley and Winn's, as printed in Colorado State University's Module 8, Air-Heating Systems
(1978), equations 8-5 to 8-7. The way of fitting them is this project's own.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from heliobase.models import fchart, null_reasons
from heliobase.models.arrays import Floats, Mask
from heliobase.models.calendar import DAYS_IN_MONTH, HOURS_PER_DAY
from heliobase.models.units import KWH_M2_PER_BTU_FT2, c_to_f

HOT_WATER_TEMP_F = 140.0
WATER_BTU_PER_GALLON_F = 8.34

# FRUL / FRta in Btu/(h ft2 F), from evacuated tubes to single-glazed black plates. F-chart depends on a
# collector only through this loss ratio and its effective area, area x FRta.
LOSS_RATIOS: Floats = np.array([0.5, 0.7, 0.9, 1.1, 1.3, 1.5])
MIN_COLLECTORS = 3

_FRACTIONS: Floats = np.arange(20, 91, 5) / 100
# Most systems are sized in this band. Where dark winters bend the curve away from a logarithm, the fitted
# range narrows until the band is within tolerance.
_DESIGN_BAND = (0.3, 0.7)
_DESIGN_BAND_TOLERANCE = 0.045
_FITTED_RANGES = ((0.2, 0.9), (0.2, 0.8), (0.25, 0.75), _DESIGN_BAND)
# The year's absorbed radiation over its load, from too little for 20% to more than anyone would build.
_ANNUAL_GAINS: Floats = np.geomspace(0.18, 40.0, 96, dtype=np.float64)
_POLYNOMIALS = {"liquid": fchart.liquid_fraction, "air": fchart.air_fraction}


@dataclass(frozen=True)
class Fit:
    """The constants and their range of validity, or why there are none.

    Every collector in the range of loss ratios reaches every solar fraction in the range, and
    `max_fit_error` is the largest gap there between the constants' solar fraction and f-chart's.
    """

    a: float | None = None
    z: float | None = None
    c1: float | None = None
    c2: float | None = None
    max_fit_error: float | None = None
    min_solar_fraction: float | None = None
    max_solar_fraction: float | None = None
    min_loss_ratio: float | None = None
    max_loss_ratio: float | None = None
    null_reason: str | None = None


def fit_space_heating(system: str, poa_kwh_m2_day: Floats, temp_air_c: Floats, hdd65_f_days: Floats) -> Fit:
    """Constants for a 'liquid' or 'air' system, from radiation at a tilt of latitude + 15 degrees.

    `a` is CSU's A_s, in F ft2 h/Btu.
    """
    if system not in _POLYNOMIALS:
        raise ValueError(f"system must be 'liquid' or 'air', not {system!r}")
    reason = null_reasons.no_heating_load(hdd65_f_days) or null_reasons.missing_input(
        poa_kwh_m2_day, temp_air_c, hdd65_f_days
    )
    if reason:
        return Fit(null_reason=reason)
    load_btu = HOURS_PER_DAY * np.asarray(hdd65_f_days, dtype=np.float64)
    x = fchart.loss_group(1.0, 1.0, c_to_f(temp_air_c), load_btu)
    return _fit(_POLYNOMIALS[system], x, poa_kwh_m2_day, load_btu)


def fit_hot_water(poa_kwh_m2_day: Floats, temp_air_c: Floats, mains_temp_c: Floats) -> Fit:
    """Constants for water heated to 140 F, from radiation at a tilt equal to the latitude.

    `a` is CSU's A_D, in ft2 day/(F kgal), for the temperature rise above the annual mean mains temperature.
    """
    if reason := null_reasons.missing_input(poa_kwh_m2_day, temp_air_c, mains_temp_c):
        return Fit(null_reason=reason)
    temp_air_f, mains_temp_f = c_to_f(temp_air_c), c_to_f(mains_temp_c)
    degree_days = np.maximum(HOT_WATER_TEMP_F - mains_temp_f, 0) * DAYS_IN_MONTH
    if not degree_days.any():
        return Fit(null_reason=null_reasons.NO_HOT_WATER_LOAD)
    gallons_a_day = 1000 / (degree_days.sum() / DAYS_IN_MONTH.sum())
    load_btu = gallons_a_day * WATER_BTU_PER_GALLON_F * degree_days
    correction = fchart.water_heating_correction(HOT_WATER_TEMP_F, mains_temp_f, temp_air_f)
    x = fchart.loss_group(1.0, 1.0, temp_air_f, load_btu) * correction
    return _fit(fchart.liquid_fraction, x, poa_kwh_m2_day, load_btu)


def _fit(
    polynomial: Callable[[Floats, Floats], Floats], unit_x: Floats, poa_kwh_m2_day: Floats, load_btu: Floats
) -> Fit:
    """Fit to `load_btu`, the monthly loads of one unit of load; `unit_x` is X where area x FRUL is 1."""
    too_few = Fit(null_reason=null_reasons.TOO_FEW_COLLECTORS)
    poa_btu_ft2_day = poa_kwh_m2_day / KWH_M2_PER_BTU_FT2
    annual_btu_ft2 = (poa_btu_ft2_day * DAYS_IN_MONTH).sum()
    if annual_btu_ft2 < 1:
        return too_few
    effective_areas = _ANNUAL_GAINS * load_btu.sum() / annual_btu_ft2
    area = effective_areas[:, np.newaxis]
    x = LOSS_RATIOS[:, np.newaxis, np.newaxis] * area * unit_x
    y = fchart.gain_group(area, 1.0, poa_btu_ft2_day, load_btu)
    curves = fchart.annual_fraction(polynomial(x, y), load_btu)

    # Leave out collectors that top out inside the design band, unless the site allows nothing better.
    for required_fraction in (_DESIGN_BAND[1], 0.5):
        usable = curves[:, -1] >= required_fraction
        if usable.sum() >= MIN_COLLECTORS:
            return _regress(LOSS_RATIOS[usable], np.log(effective_areas), curves[usable])
    return too_few


def _regress(loss_ratios: Floats, log_effective_areas: Floats, curves: Floats) -> Fit:
    """Fit to `curves`, f-chart's solar fraction by collector and effective area."""
    fractions = _FRACTIONS[curves[:, -1].min() >= _FRACTIONS]
    log_areas = np.array([np.interp(fractions, curve, log_effective_areas) for curve in curves])

    # load / (A50 FRta) = (1 - z loss ratio) / a
    intercept, slope = _line(loss_ratios, np.exp(-log_areas[:, fractions == 0.5].ravel()))
    log_relative_areas = log_areas + np.log(intercept + slope * loss_ratios)[:, np.newaxis]

    for fitted_range in _FITTED_RANGES:
        fitted = _within(fractions, fitted_range)
        c1, c2 = _line(log_relative_areas[:, fitted].ravel(), np.tile(fractions[fitted], len(curves)))
        errors = np.abs(c1 + c2 * log_relative_areas - fractions).max(axis=0)
        if errors[_within(fractions, _DESIGN_BAND)].max() <= _DESIGN_BAND_TOLERANCE:
            break
    return Fit(
        a=1 / intercept,
        z=-slope / intercept,
        c1=c1,
        c2=c2,
        max_fit_error=float(errors[fitted].max()),
        min_solar_fraction=float(fractions[fitted].min()),
        max_solar_fraction=float(fractions[fitted].max()),
        min_loss_ratio=float(loss_ratios.min()),
        max_loss_ratio=float(loss_ratios.max()),
    )


def _line(x: Floats, y: Floats) -> tuple[float, float]:
    """The least-squares intercept and slope."""
    deviation = x - x.mean()
    slope = (deviation * y).sum() / (deviation * deviation).sum()
    return float(y.mean() - slope * x.mean()), float(slope)


def _within(values: Floats, bounds: tuple[float, float]) -> Mask:
    return (values >= bounds[0]) & (values <= bounds[1])
