import numpy as np
import pvlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliobase.models.calendar import DAYS_IN_MONTH, MEAN_DAYS
from heliobase.models.monthly_tilt import klein_poa, lasl_poa, mean_day_extraterrestrial
from heliobase.models.surfaces import Surface, standard_surfaces
from heliobase.models.units import KWH_M2_PER_BTU_FT2

MJ_PER_KWH = 3.6

ALBEDO = np.full(12, 0.2)
LATITUDES = st.floats(-90, 90)
SURFACES = st.builds(Surface, st.just("any"), st.floats(0, 90), st.floats(0, 360))

# The Pacific Regional Solar Heating Handbook's appendix, Btu/ft2 a month.
SPOKANE_HORIZONTAL = [12812, 20867, 35461, 48487, 63601, 67416, 75269, 62800, 43727, 27110, 13173, 9494]
SPOKANE_TILTED = [29450, 37528, 49381, 55604, 66534, 67875, 77944, 69342, 55343, 43045, 25975, 22114]
TO_KWH_M2_DAY = KWH_M2_PER_BTU_FT2 / DAYS_IN_MONTH


def test_klein_reproduces_duffie_and_beckmans_madison_example():
    ghi = np.array([6.44, 9.89, 12.86, 16.05, 21.36, 23.04, 22.58, 20.33, 14.59, 10.48, 6.37, 5.74])
    albedo = np.array([0.7, 0.7, 0.4, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.4])
    printed = [13.7, 17.2, 15.8, 14.7, 16.6, 16.5, 16.8, 17.5, 15.6, 15.2, 11.4, 12.7]
    poa = klein_poa(ghi / MJ_PER_KWH, 43, Surface("collector", 60, 180), albedo)
    assert poa * MJ_PER_KWH == pytest.approx(printed, abs=0.06)


@pytest.mark.parametrize("latitude", [-75, -33, 0.5, 10, 43, 71.3])
def test_the_mean_days_integral_matches_a_sum_over_pvlibs_angles(latitude):
    hour_angle = np.radians(np.arange(-179.95, 180, 0.1))[:, np.newaxis]
    declination = pvlib.solarposition.declination_cooper69(MEAN_DAYS)
    zenith = pvlib.solarposition.solar_zenith_analytical(np.radians(latitude), hour_angle, declination)
    azimuth = pvlib.solarposition.solar_azimuth_analytical(np.radians(latitude), hour_angle, declination, zenith)
    dni = pvlib.irradiance.get_extra_radiation(MEAN_DAYS, 1.367, "asce") * (zenith < np.pi / 2)
    for surface in (*standard_surfaces(latitude), Surface("roof", 50, 315)):
        cos_aoi = pvlib.irradiance.aoi_projection(surface.tilt, surface.azimuth, *np.degrees([zenith, azimuth]))
        peer = 24 * (dni * np.maximum(cos_aoi, 0)).mean(axis=0)
        assert mean_day_extraterrestrial(latitude, surface) == pytest.approx(peer, abs=0.01)


def test_light_in_polar_night_is_diffuse():
    december = klein_poa(np.full(12, 0.1), 71.3, Surface("wall", 90, 180), ALBEDO)[11]
    assert december == pytest.approx(0.1 / 2 + 0.1 * 0.2 / 2)


@given(LATITUDES, SURFACES, st.floats(0, 12))
def test_klein_stays_within_what_the_sun_and_sky_can_supply(latitude, surface, ghi):
    poa = klein_poa(np.full(12, ghi), latitude, surface, ALBEDO)
    assert (poa >= 0).all()
    assert (poa <= ghi + 0.8 * mean_day_extraterrestrial(latitude, surface) + 1e-9).all()
    assert klein_poa(np.full(12, ghi), latitude, Surface("flat", 0, 0), ALBEDO) == pytest.approx(ghi)


def test_lasl_reproduces_spokane_and_mirrors_it_in_the_south():
    ghi, printed = SPOKANE_HORIZONTAL * TO_KWH_M2_DAY, SPOKANE_TILTED * TO_KWH_M2_DAY
    assert lasl_poa(ghi, 48) == pytest.approx(printed, rel=0.001)
    # Opposite months differ in length, which moves the monthly 8200 Btu/ft2 a little.
    assert lasl_poa(np.roll(ghi, 6), -48) == pytest.approx(np.roll(printed, 6), abs=0.1)


@pytest.mark.parametrize(("ghi", "latitude"), [(3, 56), (3, -56), (0.1, 40), (np.nan, 40), (3, np.nan)])
def test_lasl_is_nan_where_it_does_not_apply(ghi, latitude):
    assert np.isnan(lasl_poa(np.full(12, ghi), latitude)).all()


def test_a_missing_month_leaves_the_others():
    ghi = np.array([np.nan, *[2.0] * 11])
    poa = klein_poa(ghi, 71.3, Surface("wall", 90, 180), ALBEDO)
    assert (np.isnan(poa) == np.isnan(ghi)).all()
