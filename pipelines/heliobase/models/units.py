"""Conversions between SI and the handbooks' US units. The Btu is the International Table one."""

from typing import TypeVar

from heliobase.models.arrays import Floats

M_PER_FT = 0.3048
J_PER_BTU = 1055.05585262
F_PER_K = 1.8
KWH_M2_PER_BTU_FT2 = J_PER_BTU / 3.6e6 / M_PER_FT**2

_Value = TypeVar("_Value", float, Floats)


def f_to_c(temp_f: _Value) -> _Value:
    """Convert a temperature, not a temperature difference, to Celsius."""
    return (temp_f - 32.0) / F_PER_K


def c_to_f(temp_c: _Value) -> _Value:
    """Convert a temperature, not a temperature difference, to Fahrenheit."""
    return temp_c * F_PER_K + 32.0
