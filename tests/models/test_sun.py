import numpy as np
import pandas as pd
import pvlib
import pytest

from heliobase.models.sun import equation_of_time, hourly_sun

HOUR = np.timedelta64(1, "h")


def spa(local_times, latitude, longitude, utc_offset_h):
    utc = pd.DatetimeIndex(local_times, tz="UTC") - pd.Timedelta(hours=utc_offset_h)
    return pvlib.solarposition.spa_python(utc, latitude, longitude)


@pytest.mark.parametrize(
    ("year", "place"),
    [
        (1900, (39.7, -104.9, -7)),
        (1988, (13.5, 144.8, 10)),
        (2024, (-34.9, 138.6, 9.5)),
        (2050, (1.9, -157.4, 14)),
        (2100, (71.3, -156.8, -9)),
    ],
)
def test_position_in_wholly_light_or_dark_hours_is_spas_at_mid_hour(year, place):
    starts = np.datetime64(f"{year}-01-01T00:00") + np.arange(0, 8760, 7) * HOUR
    sun = hourly_sun(starts, *place)
    peer = spa(starts + np.timedelta64(30, "m"), *place)
    # Refraction stops abruptly at -0.83 degrees.
    whole = np.isin(sun.sunlit_fraction, [0, 1]) & (np.abs(peer.elevation + 0.83) > 0.03)
    azimuth_error = (sun.azimuth - peer.azimuth + 180) % 360 - 180
    assert whole.mean() > 0.85
    assert np.abs(sun.zenith - peer.apparent_zenith)[whole].max() < 0.02
    assert np.abs(azimuth_error * np.sin(np.radians(sun.zenith)))[whole].max() < 0.02


@pytest.mark.parametrize(
    ("day", "place", "crossings_in_an_hour"),
    [
        pytest.param("2001-03-10", (39.7, -104.9, -7), 1, id="ordinary day"),
        pytest.param("2001-06-21", (71.3, -156.8, -9), 0, id="polar day"),
        pytest.param("2001-12-21", (71.3, -156.8, -9), 0, id="polar night"),
        pytest.param("2001-12-21", (67.05, -6.0, 0), 2, id="rise then set"),
        pytest.param("2001-06-21", (65.93, -6.0, 0), 2, id="set then rise"),
        pytest.param("2001-12-21", (-90.0, 0.0, 0), 0, id="pole"),
    ],
)
def test_hours_agree_with_spa_minute_by_minute(day, place, crossings_in_an_hour):
    midnight = np.datetime64(day, "s")
    sun = hourly_sun(midnight + np.arange(24) * HOUR, *place)
    peer = spa(midnight + np.arange(30, 86400, 60), *place)
    is_up = (peer.apparent_zenith.to_numpy() < 90).reshape(24, 60)
    cos_zenith = np.maximum(np.cos(np.radians(peer.zenith.to_numpy())), 0).reshape(24, 60)
    assert np.diff(is_up).sum(axis=1).max() == crossings_in_an_hour

    assert sun.sunlit_fraction == pytest.approx(is_up.mean(axis=1), abs=0.03)
    assert sun.ghi_extra / sun.dni_extra == pytest.approx(cos_zenith.mean(axis=1), abs=3e-4)
    for hour in np.flatnonzero(is_up.any(axis=1)):
        minutes = np.flatnonzero(is_up[hour])
        longest = max(np.split(minutes, np.flatnonzero(np.diff(minutes) > 1) + 1), key=len)
        middle = peer.iloc[60 * hour + longest[len(longest) // 2]]
        assert sun.zenith[hour] == pytest.approx(middle.apparent_zenith, abs=0.2)
        assert abs((sun.azimuth[hour] - middle.azimuth + 180) % 360 - 180) < 0.5


@pytest.mark.parametrize("latitude", [-90, -67, 0, 45, 66, 71.3, 89.9])
def test_the_sun_is_above_the_horizon_in_just_the_sunlit_hours(latitude):
    sun = hourly_sun(np.datetime64("2001-01-01T00") + np.arange(8760), latitude, 10, 1)
    assert (sun.zenith[sun.sunlit_fraction > 0] < 90.005).all()
    assert (sun.zenith[sun.sunlit_fraction == 0] > 89.995).all()
    assert (sun.ghi_extra[sun.sunlit_fraction == 0] == 0).all()


def test_equation_of_time_and_extraterrestrial_irradiance_match_pvlib():
    times = np.arange("1900-01-01", "2101-01-01", 97, dtype="datetime64[D]")
    peer = spa(times, 0, 0, 0)
    dni_extra = pvlib.irradiance.get_extra_radiation(peer.index, method="nrel")
    assert equation_of_time(times) == pytest.approx(peer.equation_of_time.to_numpy(), abs=0.07)
    assert hourly_sun(times, 0, 0, 0).dni_extra == pytest.approx(dni_extra.to_numpy(), rel=5e-4)


@pytest.mark.parametrize("unit", ["h", "s", "us", "ns"])
def test_any_time_unit_serves_and_a_missing_time_gives_nan(unit):
    times = np.array(["1900-06-01T09", "NaT"], dtype="datetime64[m]")
    expected, sun = hourly_sun(times, 40, 0, 0), hourly_sun(times.astype(f"datetime64[{unit}]"), 40, 0, 0)
    for name, values in vars(sun).items():
        assert values[0] == getattr(expected, name)[0]
        assert np.isnan(values[1])
