"""NOAA's own files, against pandas."""

import gzip
import re

import numpy as np
import pandas as pd
import pytest

from support.noaa import only_record, read_text


def read(path):
    return only_record(gzip.decompress(path.read_bytes()), path.name)[1]


def assert_same(rows, variable, time, values):
    """The same values at the same times, whatever the order within a minute."""
    ours = rows[["time", variable]].dropna().sort_values(["time", variable])
    theirs = pd.DataFrame({"time": time, "value": values}).dropna().sort_values(["time", "value"])
    assert len(theirs)
    np.testing.assert_array_equal(ours.time, theirs.time)
    np.testing.assert_allclose(ours[variable], theirs.value, atol=0.01)


@pytest.mark.parametrize("folder", ["isd", "isd_lite", "global_hourly", "lcd", "ghcnh", "ghcnd", "normals", "stations"])
def test_every_file_reads_whole(weather_dir, folder):
    for path in (weather_dir / folder).iterdir():
        reading = read_text(gzip.decompress(path.read_bytes()), path.name)
        assert (len(reading.records), reading.rows_set_aside) == (1, 0), path.name


@pytest.mark.parametrize("name", ["725300.txt.gz", "723030-13714-1973.gz"])
def test_isd(weather_dir, name):
    path = weather_dir / "isd" / name
    lines = pd.Series(gzip.decompress(path.read_bytes()).decode().splitlines())
    lines = lines[~lines.str[41:44].isin(["SOD", "SOM"])]
    rows, time = read(path), pd.to_datetime(lines.str[15:27], format="%Y%m%d%H%M")
    assert_same(rows, "temp_air_c", time, lines.str[87:92].astype(int).replace(9999, np.nan) / 10)
    pressure = lines.str.extract(r"MA1\d{5}.(\d{5})")[0].astype(float).replace(99999, np.nan) / 10
    assert_same(rows, "pressure_hpa", time, pressure)
    assert (rows.temp_air_flag == 5).sum() == lines.str[92].isin(list("2367")).sum()


def test_global_hourly(weather_dir):
    path = weather_dir / "global_hourly/07156099999.csv.gz"
    table = pd.read_csv(path, dtype=str)
    speed = table.WND.str.split(",").str[3].astype(int).replace(9999, np.nan) / 10
    assert_same(read(path), "wind_speed_m_s", pd.to_datetime(table.DATE), speed)


def test_isd_lite(weather_dir):
    path = weather_dir / "isd_lite/725300-94846-2017.gz"
    table = pd.read_csv(path, sep=r"\s+", header=None, na_values=[-9999])
    time = pd.to_datetime(table.iloc[:, :4].set_axis(["year", "month", "day", "hour"], axis=1))
    assert_same(read(path), "temp_air_c", time, table[4] / 10)


@pytest.mark.parametrize(
    ("name", "title", "variable", "is_f"),
    [
        ("lcd/3876540.csv.gz", "HourlyDryBulbTemperature", "temp_air_c", True),
        ("lcd/LCD_USW00014939_2020.csv.gz", "HourlyDewPointTemperature", "temp_dew_c", False),
        ("lcd/WBAN26442_200701012359_200703312359.csv.gz", "DAILYMinimumDryBulbTemp", "temp_min_c", True),
        ("ghcnd/death_valley_2018_full.csv.gz", "TMAX", "temp_max_c", True),
        ("ghcnd/sitka_weather_2018_full.csv.gz", "TMIN", "temp_min_c", True),
    ],
)
def test_tables(weather_dir, name, title, variable, is_f):
    table = pd.read_csv(weather_dir / name, usecols=["DATE", title])
    time = pd.to_datetime(table.DATE).dt.floor("D" if re.search("min|max", variable) else "min")
    assert_same(read(weather_dir / name), variable, time, (table[title] - 32) / 1.8 if is_f else table[title])


def test_ghcnh(weather_dir):
    path = weather_dir / "ghcnh/GHCNh_USW00024135_por.psv.gz"
    table = pd.read_csv(path, sep="|")
    time = pd.to_datetime(table[["Year", "Month", "Day", "Hour", "Minute"]])
    assert_same(read(path), "pressure_hpa", time, table.station_level_pressure)


def test_dly(weather_dir):
    path = weather_dir / "ghcnd/USC00411885.dly.gz"
    table = pd.read_fwf(path, compression="gzip", widths=[11, 6, 4, *[5, 3] * 31], header=None, na_values=[-9999])
    days = table[table[2] == "TMIN"].set_index(1).iloc[:, 2::2].set_axis(range(1, 32), axis=1).stack().dropna()
    time = pd.to_datetime([f"{month}{day:02d}" for month, day in days.index])
    assert_same(read(path), "temp_min_c", time, days.to_numpy() / 10)


def test_normals(weather_dir):
    path = weather_dir / "normals/monthly_1991-2020_USW00094765.csv.gz"
    table, rows = pd.read_csv(path), read(path)
    np.testing.assert_allclose(rows.temp_air_c * 1.8 + 32, table["MLY-TAVG-NORMAL"])
    np.testing.assert_allclose(rows.hdd65_f_days, table["MLY-HTDD-NORMAL"])


def test_isd_history(weather_dir):
    path = weather_dir / "stations/isd-history.csv.gz"
    table = pd.read_csv(path, dtype={"USAF": str, "WBAN": str}).dropna(subset=["LAT", "LON"])
    table = table[(table.LAT != 0) | (table.LON != 0)].sort_values("END", ascending=False, kind="stable")
    rows = read(path)
    assert list(rows.station_id) == list(table.USAF + "-" + table.WBAN)
    np.testing.assert_allclose(rows.longitude, table.LON)
