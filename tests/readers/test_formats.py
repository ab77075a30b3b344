"""Each format gives the hours that were written into it, and that pvlib's reader finds there."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest
from pvlib import iotools
from pvlib.solarposition import spa_python

import heliobase
from support import formats
from support.formats import COLUMNS, WRITERS, assert_same_weather, at_half_past, real_year, typical_text
from support.paths import GREENSBORO_TMY3, MIAMI_TMY2, SAND_POINT_TMY3
from support.years import greensboro_year

DELHI = {"latitude": 28.6, "longitude": 77.2, "zone": 5.5}


def sun_at(time, latitude, longitude, zone):
    return spa_python(pd.DatetimeIndex(time - pd.Timedelta(hours=zone), tz="UTC"), latitude, longitude)


def minutes_after_solar_noon(frame):
    """Where the year's radiation is centred. An hour's error in the stamps gives 60; mornings' haze, a few."""
    place, hours = frame.attrs, frame[frame.ghi_wh_m2 > 0]
    middle = pd.DatetimeIndex(hours.time_start) + pd.Timedelta("30min")
    sun = sun_at(middle, place["latitude"], place["longitude"], place["utc_offset_h"])
    solar = middle.hour * 60 + 30 + 4 * place["longitude"] - 60 * place["utc_offset_h"] + sun.equation_of_time.values
    return np.average(solar - 720, weights=hours.ghi_wh_m2)


def assert_values_of(peer, frame):
    for theirs, ours in COLUMNS.items():
        np.testing.assert_allclose(frame[ours], peer[theirs], atol=1e-3, err_msg=ours)


@pytest.mark.parametrize("name", WRITERS)
def test_typical_year(read, name):
    frame = read(typical_text(name))
    assert_same_weather(frame, greensboro_year())
    np.testing.assert_array_equal(frame.source_year, greensboro_year().source_year)
    assert (frame.attrs["source"], frame.attrs["kind"]) == (name, "typical_year")
    place = [frame.attrs[key] for key in ("latitude", "longitude", "utc_offset_h", "elevation_m")]
    assert place == pytest.approx([36.1, -79.95, -5, 273])
    assert abs(minutes_after_solar_noon(frame)) < 10


@pytest.mark.parametrize("name", WRITERS)
def test_content_decides_the_format_not_the_name_or_packing(read, name):
    data = typical_text(name).encode()
    packed = {
        "year.tm2" if name != "tmy2" else "year.epw": data,
        "year.csv": gzip.compress(data, 1),
        "year.gz": formats.zipped({"folder/year.dat": data, "__MACOSX/folder/._year.dat": b"\0\5\26\7"}),
    }
    for file_name, content in packed.items():
        assert_same_weather(read(content, file_name), greensboro_year())


@pytest.mark.parametrize("name", WRITERS)
def test_missing_value_codes_are_not_taken_for_values(read, name):
    weather = greensboro_year().astype(dict.fromkeys(COLUMNS, float))
    for hour, column in enumerate(COLUMNS, 4000):
        weather.loc[weather.index[hour], column] = np.nan
    text = WRITERS[name](weather)
    assert ",," not in text
    frame = read(text)
    assert_same_weather(frame, weather)
    assert (frame.ghi_flag[4000], frame.temp_air_flag[4003]) == ("derived", "filled")


def test_tmy2_agrees_with_pvlib():
    peer, _ = iotools.read_tmy2(MIAMI_TMY2)
    peer = peer[["GHI", "DNI", "DHI", "DryBulb", "DewPoint", "Wspd", "Wdir", "Pressure"]] / [1, 1, 1, 10, 10, 10, 1, 1]
    frame = heliobase.read_weather(MIAMI_TMY2)
    assert_values_of(peer.set_axis(list(COLUMNS), axis=1), frame)
    assert abs(minutes_after_solar_noon(frame)) < 15


@pytest.mark.parametrize("path", [GREENSBORO_TMY3, SAND_POINT_TMY3], ids=["71 columns", "68 columns"])
def test_tmy3_agrees_with_pvlib(path):
    peer, _ = iotools.read_tmy3(path, map_variables=True)
    assert_values_of(peer.replace(-9900, np.nan), heliobase.read_weather(path))


def test_epw_agrees_with_pvlib(read):
    peer, _ = iotools.read_epw(io.StringIO(typical_text("epw")))
    assert_values_of(peer.assign(pressure=peer.atmospheric_pressure / 100), read(typical_text("epw")))


def test_nsrdb_agrees_with_pvlib(read):
    peer, _ = iotools.read_nsrdb_psm4(io.StringIO(typical_text("nsrdb")))
    assert_values_of(peer, read(typical_text("nsrdb")))


@pytest.mark.parametrize("year", [2019, 2020])
@pytest.mark.parametrize(
    "write",
    [lambda w: formats.epw(w, edition="AMY"), lambda w: formats.sam(w).replace("TMY3", "Mast"), WRITERS["nsrdb"]],
    ids=["epw", "sam_csv", "nsrdb"],
)
def test_real_year_keeps_its_calendar(read, write, year):
    frame = read(write(real_year(year)))
    assert_same_weather(frame, real_year(year))
    assert frame.attrs["kind"] == "hourly"


def test_leap_year_without_its_leap_day_has_a_gap_not_a_shift(read):
    weather = real_year(2020)
    kept = weather[weather.index.day_of_year != 60]
    assert_same_weather(read(WRITERS["nsrdb"](kept)), kept.reindex(weather.index))


@pytest.mark.parametrize("write", [formats.epw, formats.sam])
def test_typical_year_stamped_with_one_year_is_still_typical(read, write):
    frame = read(write(real_year(1990)))
    assert frame.attrs["kind"] == "typical_year"
    assert_same_weather(frame, greensboro_year())


@pytest.mark.parametrize("minutes", [(15, 30, 45, 60), (15, 30, 45, 0), (0, 15, 30, 45), (0, 0, 0, 0)], ids=str)
def test_sub_hourly_epw_is_averaged_within_its_hour(read, minutes):
    weather = real_year().iloc[: 31 * 24]
    quarters = weather.loc[weather.index.repeat(4)].set_axis(pd.date_range("2019", periods=31 * 96, freq="15min"))
    quarters["temp_air"] += np.tile([-3, -1, 1, 3], len(weather))
    text = formats.epw(quarters, edition="AMY", per_hour=4)
    for documented, written in zip((15, 30, 45, 60), minutes, strict=True):
        text = text.replace(f",{documented},?9,", f",{written},?0,")
    assert_same_weather(read(text), weather)


def test_sam_hours_may_run_from_1_to_24(read):
    *header, body = typical_text("sam_csv").split("\n", 2)
    rows = pd.read_csv(io.StringIO(body))
    text = "\n".join([*header, rows.assign(Hour=rows.Hour + 1).to_csv(index=False)])
    assert_same_weather(read(text), greensboro_year())


def test_half_hourly_samples_are_integrated_over_the_hour(read):
    samples = real_year().reindex(pd.date_range("2019", periods=17520, freq="30min"), method="ffill")
    frame = read(formats.nsrdb(samples))
    ghi = samples.ghi.to_numpy()
    trapezoids = ghi[0:-2:2] / 4 + ghi[1:-1:2] / 2 + ghi[2::2] / 4
    np.testing.assert_array_equal(frame.time_start, real_year().index)
    np.testing.assert_allclose(frame.ghi_wh_m2[:-1], trapezoids, atol=1e-3)


def test_typical_year_stamped_in_utc_wraps_round(read):
    samples = at_half_past(greensboro_year())
    frame = read(formats.nsrdb(formats.in_utc(samples).assign(source_year=samples.source_year), stamp_zone=0))
    assert_same_weather(frame, greensboro_year())
    assert abs(minutes_after_solar_noon(frame)) < 10


def test_real_year_stamped_in_utc_starts_on_new_years_eve(read):
    frame = read(formats.nsrdb(at_half_past(formats.in_utc(real_year())), stamp_zone=0))
    assert frame.time_start[0] == pd.Timestamp("2018-12-31 19:00")
    assert_same_weather(frame[5:], real_year()[:-5])


@pytest.mark.parametrize(
    ("stamp_zone", "start", "step"), [(0, "00:30", "h"), (5.5, "00:30", "h"), (0, "00:00", "30min")]
)
def test_half_hour_zone(read, stamp_zone, start, step):
    time = pd.date_range(f"2019-01-01 {start}", "2019-12-31 23:59", freq=step)
    zenith = sun_at(time, DELHI["latitude"], DELHI["longitude"], stamp_zone).zenith.to_numpy()
    samples = real_year().reindex(time, method="ffill").assign(ghi=(1000 * np.cos(np.radians(zenith))).clip(0).round())
    frame = read(formats.nsrdb(samples.assign(dni=0, dhi=samples.ghi), stamp_zone=stamp_zone, **DELHI))
    assert frame.attrs["utc_offset_h"] == 5.5
    assert abs(minutes_after_solar_noon(frame)) < 1
    assert frame.ghi_wh_m2.sum() == pytest.approx(samples.ghi.mean() * 8760, rel=1e-4)


@pytest.mark.parametrize(
    "patterns", [("tmy3/AZ-Phoenix*", "epw/*Phoenix*"), ("tmy2/AZ-PHOENIX*", "sam_csv/*Phoenix*")], ids=str
)
def test_phoenix_is_the_same_in_two_formats(weather_dir, patterns):
    one, other = (heliobase.read_weather(next(weather_dir.glob(pattern))) for pattern in patterns)
    columns = ["time_start", "source_year", *COLUMNS.values()]
    pd.testing.assert_frame_equal(one[columns], other[columns])
    assert abs(minutes_after_solar_noon(one)) < 10


@pytest.mark.parametrize("pattern", ["nsrdb_psm/*psm4*", "nsrdb_psm/phoenix*", "nsrdb_psm/*_2000*", "epw/DRYCOLD*"])
def test_real_files_peak_at_solar_noon(weather_dir, pattern):
    assert abs(minutes_after_solar_noon(heliobase.read_weather(next(weather_dir.glob(pattern))))) < 20
