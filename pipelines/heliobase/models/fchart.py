"""The f-chart method for standard liquid, air and hot-water systems, in the handbooks' US units.

Monthly arguments have the twelve months on their last axis, and broadcast against the others.

References: Klein, Beckman and Duffie (1976, 1977), Solar Energy 18, 113-127 and 19, 509-512; Colorado State
University, Module 8, Air-Heating Systems (1978), equations 8-1 and 8-2.
"""

import numpy as np

from heliobase.models.arrays import Floats
from heliobase.models.calendar import DAYS_IN_MONTH, HOURS_PER_DAY

MAX_X = 18.0
MAX_Y = 3.0
REFERENCE_TEMP_F = 212.0


def loss_group(area_ft2: Floats | float, fr_ul: Floats | float, temp_air_f: Floats, load_btu: Floats) -> Floats:
    """X = area FRUL (212 - air temperature) hours / load; NaN in a month without load.

    `fr_ul` is in Btu/(h ft2 F), and `load_btu` is the month's total.
    """
    degree_hours = (REFERENCE_TEMP_F - temp_air_f) * DAYS_IN_MONTH * HOURS_PER_DAY
    return area_ft2 * fr_ul * _per_load(degree_hours, load_btu)


def gain_group(
    area_ft2: Floats | float, fr_tau_alpha: Floats | float, poa_btu_ft2_day: Floats, load_btu: Floats
) -> Floats:
    """Y = area FRta radiation / load; NaN in a month without load.

    `fr_tau_alpha` is the day's effective value, about 0.91-0.93 of that at normal incidence.
    """
    return area_ft2 * fr_tau_alpha * _per_load(poa_btu_ft2_day * DAYS_IN_MONTH, load_btu)


def water_heating_correction(hot_water_temp_f: float, mains_temp_f: Floats, temp_air_f: Floats) -> Floats:
    """The multiplier of X for a system that heats only water, held at zero or more.

    (-66.16 + 1.18 hot + 3.86 mains - 2.32 air) / (212 - air), the published Celsius form converted to F.
    Fitted for mains at about 41-68 F and hot water at 122-158 F.

    Reference: Beckman, Klein and Duffie, Solar Heating Design by the f-Chart Method (1977).
    """
    effective_difference = -66.16 + 1.18 * hot_water_temp_f + 3.86 * mains_temp_f - 2.32 * temp_air_f
    return np.maximum(effective_difference / (REFERENCE_TEMP_F - temp_air_f), 0)


def liquid_fraction(x: Floats, y: Floats) -> Floats:
    """f = 1.029 Y - 0.065 X - 0.245 Y^2 + 0.0018 X^2 + 0.0215 Y^3, held to 0-1.

    X and Y are first divided by max(1, X / 18, Y / 3): collector area beyond the fitted range adds nothing.
    """
    excess = _excess_over_fitted_range(x, y)
    x, y = x / excess, y / excess
    return np.clip(y * (1.029 + y * (-0.245 + 0.0215 * y)) + x * (-0.065 + 0.0018 * x), 0, 1)


def air_fraction(x: Floats, y: Floats) -> Floats:
    """f = 1.040 Y - 0.065 X - 0.159 Y^2 + 0.00187 X^2 - 0.0095 Y^3, held to 0-1.

    X and Y are first divided by max(1, X / 18, Y / 3). This polynomial turns down inside that range, so they
    are then scaled back to its peak, if they lie past it: f never falls as area grows.
    """
    excess = _excess_over_fitted_range(x, y)
    x, y = x / excess, y / excess
    # With both scaled by s, f = linear s + square s^2 + cube s^3.
    linear = 1.040 * y - 0.065 * x
    square = 0.00187 * x * x - 0.159 * y * y
    cube = -0.0095 * y * y * y
    # The peak is at s = linear / (sqrt(square^2 - 3 linear cube) - square); none is in range if linear <= 0.
    divisor = np.sqrt(square * square - 3 * np.maximum(linear, 0) * cube) - square
    is_past_peak = (linear > 0) & (linear < divisor)
    s = np.divide(linear, divisor, out=np.ones_like(linear), where=is_past_peak)
    fraction: Floats = np.clip(s * (linear + s * (square + s * cube)), 0, 1)
    return fraction


def annual_fraction(monthly_fraction: Floats, load_btu: Floats) -> Floats:
    """F = sum(f load) / sum(load), over the months that have a load; NaN if none has."""
    solar = np.where(load_btu == 0, 0.0, monthly_fraction * load_btu).sum(axis=-1)
    return _per_load(solar, np.sum(load_btu, axis=-1))


def _excess_over_fitted_range(x: Floats, y: Floats) -> Floats:
    return np.maximum(np.maximum(x / MAX_X, y / MAX_Y), 1)


def _per_load(quantity: Floats, load_btu: Floats) -> Floats:
    # The floor keeps a vanishing load from overflowing; such a month is far beyond the fitted range anyway.
    return quantity / np.where(load_btu > 0, np.maximum(load_btu, 1e-30), np.nan)
