"""The climate of a dataset that has monthly values only."""

from dataclasses import replace

import numpy as np

from heliobase.derive.climate import Climate
from heliobase.models.arrays import Floats
from heliobase.models.degree_days import monthly_degree_days
from heliobase.models.monthly_tilt import klein_poa, lasl_poa
from heliobase.models.surfaces import standard_surfaces
from heliobase.settings import Settings


def complete_monthly_climate(given: Climate, settings: Settings) -> Climate:
    """Add tilted radiation, and the degree days that the source does not give."""
    heating, cooling = monthly_degree_days(given.temp_air_c)
    hdd65 = _given_or(given.hdd65_f_days, heating)
    base_f = settings.degree_day_base_f
    return replace(
        given,
        hdd65_f_days=hdd65,
        cdd65_f_days=_given_or(given.cdd65_f_days, cooling),
        load_hdd_f_days=hdd65 if base_f == 65 else monthly_degree_days(given.temp_air_c, base_f)[0],
        poa=given.poa | monthly_poa(given.ghi_kwh_m2_day, given.latitude, given.albedo),
    )


def monthly_poa(ghi_kwh_m2_day: Floats, latitude: float, albedo: Floats) -> dict[str, dict[str, Floats]]:
    surfaces = standard_surfaces(latitude)
    return {
        "klein": {surface.name: klein_poa(ghi_kwh_m2_day, latitude, surface, albedo) for surface in surfaces},
        "lasl": {"lat+10": lasl_poa(ghi_kwh_m2_day, latitude)},
    }


def _given_or(given: Floats, estimate: Floats) -> Floats:
    return np.where(np.isnan(given), estimate, given)
