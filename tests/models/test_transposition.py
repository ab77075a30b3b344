from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from heliobase.models.sun import hourly_sun
from heliobase.models.surfaces import Surface, standard_surfaces
from heliobase.models.transposition import hourly_poa

PVLIB_DATA = Path(pvlib.__file__).parent / "data"
STARTS = pd.date_range("1990-01-01", periods=8760, freq="h")
MONTHS = STARTS.month.to_numpy()
ALBEDO = np.where(MONTHS < 3, 0.6, 0.2)


def sample_year(name):
    """GHI, DNI and DHI, and the place, of one of pvlib's sample files."""
    if name == "southern":
        # Greensboro's weather, half a year later, at the same latitude south.
        radiation, (latitude, *rest) = sample_year("723170TYA.CSV")
        return np.roll(radiation, 182 * 24, axis=1), (-latitude, *rest)
    read = pvlib.iotools.read_tmy2 if name.endswith(".tm2") else pvlib.iotools.read_tmy3
    data, meta = read(PVLIB_DATA / name)
    radiation = data.rename(columns=str.lower)[["ghi", "dni", "dhi"]].to_numpy(float).T
    return radiation, (meta["latitude"], meta["longitude"], meta["TZ"])


def spa_in_the_sunlit_middle(latitude, longitude, utc_offset_h):
    """SPA's position for each hour, with sunrise and sunset interpolated from SPA at the hours' ends."""
    ends = pd.date_range(STARTS[0], periods=8761, freq="h", tz="UTC") - pd.Timedelta(hours=utc_offset_h)
    height = pvlib.solarposition.spa_python(ends, latitude, longitude).elevation.to_numpy() + 34 / 60
    before, after = height[:-1], height[1:]
    crossing = before / (before - after)
    middle = np.select([before * after > 0, before < 0], [0.5, (1 + crossing) / 2], crossing / 2)
    return pvlib.solarposition.spa_python(ends[:-1] + pd.to_timedelta(middle, unit="h"), latitude, longitude)


@pytest.mark.parametrize("name", ["12839.tm2", "703165TY.csv", "723170TYA.CSV", "southern"])
def test_both_skies_match_pvlibs_chain(name):
    (ghi, dni, dhi), place = sample_year(name)
    surfaces = standard_surfaces(place[0])
    poa = hourly_poa(surfaces, hourly_sun(STARTS.to_numpy(), *place), ghi, dni, dhi, ALBEDO)

    position = spa_in_the_sunlit_middle(*place)
    for model, by_surface in poa.items():
        for surface, ours in zip(surfaces, by_surface, strict=True):
            peer = pvlib.irradiance.get_total_irradiance(
                surface.tilt,
                surface.azimuth,
                position.apparent_zenith.to_numpy(),
                position.azimuth.to_numpy(),
                dni=dni,
                ghi=ghi,
                dhi=dhi,
                dni_extra=pvlib.irradiance.get_extra_radiation(STARTS.day_of_year.to_numpy()),
                albedo=ALBEDO,
                model=model,
            )["poa_global"]
            # pvlib's Perez sky is NaN in a sunlit hour with no radiation.
            peer = np.nan_to_num(peer)
            assert ours.sum() == pytest.approx(peer.sum(), rel=0.005), (model, surface)
            by_month = np.bincount(MONTHS, ours), np.bincount(MONTHS, peer)
            assert by_month[0] == pytest.approx(by_month[1], rel=0.01), (model, surface)


def test_a_dark_hour_has_no_beam_and_an_isotropic_sky():
    sun = hourly_sun(np.array(["2001-12-21T13"], dtype="datetime64[h]"), 71.3, -156.8, -9)
    ghi, dni, dhi, albedo = np.array([[10.0], [100.0], [10.0], [0.6]])
    for poa in hourly_poa([Surface("wall", 90, 180)], sun, ghi, dni, dhi, albedo).values():
        assert poa.item() == pytest.approx(10 / 2 + 10 * 0.6 / 2)


@pytest.mark.parametrize("missing", range(4))
def test_a_missing_input_gives_nan_and_no_radiation_gives_zero(missing):
    sun = hourly_sun(STARTS.to_numpy()[:48], 40, 0, 0)
    inputs = np.zeros((4, 48))
    inputs[missing, :24] = np.nan
    for poa in hourly_poa(standard_surfaces(40), sun, *inputs).values():
        assert np.isnan(poa[:, :24]).all()
        assert (poa[:, 24:] == 0).all()


def test_standard_surfaces_face_the_equator_within_the_tilt_limits():
    assert standard_surfaces(-10) == (
        Surface("lat-15", 0, 0),
        Surface("lat", 10, 0),
        Surface("lat+10", 20, 0),
        Surface("lat+15", 25, 0),
        Surface("wall_south", 90, 180),
        Surface("wall_east", 90, 90),
        Surface("wall_west", 90, 270),
        Surface("wall_north", 90, 0),
    )
    assert standard_surfaces(78)[3] == Surface("lat+15", 90, 180)
