"""Weather and systems for simulation tests, with no warehouse involved."""

from dataclasses import replace
from functools import cache

import numpy as np

from heliobase.models.simulation.kernels import TERMS
from heliobase.models.simulation.parameters import SimulationSettings
from heliobase.models.simulation.systems import Simulation, Weather, sunlight_on
from heliobase.models.sun import hourly_sun
from support.years import GREENSBORO, greensboro_year


@cache
def _greensboro():
    year = greensboro_year()
    sun = hourly_sun(year.index.to_numpy().astype("M8[h]"), *(GREENSBORO[k] for k in ("latitude", "longitude", "zone")))
    ghi, dni, dhi, air, wind = (year[name].to_numpy(float) for name in ("ghi", "dni", "dhi", "temp_air", "wind_speed"))
    mains = 15 - 7 * np.cos((np.arange(12) - 1) * np.pi / 6)
    month = year.index.month.to_numpy(np.int64) - 1
    return Weather(GREENSBORO["latitude"], sun, ghi, dni, dhi, np.full(8760, 0.2), air, wind, month, mains, "isotropic")


def weather(warmer_c=0.0, sunshine=1.0, windiness=1.0):
    """Greensboro's year, made into another climate."""
    base = _greensboro()
    return replace(
        base,
        **{name: getattr(base, name) * sunshine for name in ("ghi", "dni", "dhi")},
        temp_air_c=base.temp_air_c + warmer_c,
        wind_speed_m_s=base.wind_speed_m_s * windiness,
        mains_temp_c=np.maximum(base.mains_temp_c + warmer_c, 0),
    )


def simulation(name, climate=None, days=range(365), **parameters):
    """From July to June, or for some `days` counted from 1 July."""
    system, climate = type(SimulationSettings().of(name))(**parameters), climate or weather()
    hours = np.roll(np.arange(8760).reshape(365, 24), -181, axis=0)[list(days)].ravel()
    return Simulation(name, system, climate, sunlight_on(system, climate), hours)


def totals(months):
    return dict(zip(TERMS, months.sum(axis=0), strict=True))
