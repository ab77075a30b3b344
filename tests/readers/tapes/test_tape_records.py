"""Records built by hand, column by column, against values decoded by hand."""

from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from heliobase import InputError
from heliobase.readers.registry import read_content
from heliobase.records import GHI_BASES, Clock, Flag, Station, Timing
from support import tapes
from support.formats import real_year
from support.years import greensboro_year

NAN = float("nan")
MEASURED, MODELLED, MISSING = Flag.MEASURED, Flag.MODELLED, Flag.MISSING


def card(length, fields, fill=" "):
    """`fields` has text by its first column."""
    line = fill * length
    for column, text in fields.items():
        line = line[: column - 1] + text + line[column - 1 + len(text) :]
    return line + "\n"


def read(*lines):
    _, reading = read_content("tape", "".join(lines).encode())
    assert reading.problems == ()
    return reading.records


def assert_columns(record, **expected):
    for name, values in expected.items():
        np.testing.assert_allclose(record.table[name].to_numpy(), values, atol=0.01, err_msg=name)


def solmet_card(hour, fields):
    return card(163, {1: "972412345", 10: f"640229{hour:02}001130", 24: "3000", 108: "  10"} | fields, "9")


def test_solmet_record():
    weather = {103: "10132", 108: " -56", 112: "-123", 116: "270", 119: "  45", 123: "08", 161: "03"}
    (record,) = read(solmet_card(12, {28: "71800", 33: "00360", 58: "01440"} | weather))
    header = record.header
    assert (header.source, header.timing, header.clock) == ("solmet", Timing.HOUR, Clock.SOLAR)
    assert (header.station, header.is_typical) == (Station(station_id="12345", wban="12345"), False)
    assert record.table["time"].to_pylist() == [datetime(1964, 2, 29, 11)]
    assert_columns(record, ghi_wh_m2=400, dni_wh_m2=500, dhi_wh_m2=100, ghi_flag=MEASURED, dni_flag=MODELLED)
    assert_columns(record, pressure_hpa=1013.2, temp_air_c=-5.6, temp_dew_c=-12.3, wind_direction_deg=270)
    assert_columns(record, wind_speed_m_s=4.5, total_cloud_tenths=8, opaque_cloud_tenths=3)


def test_global_is_standard_year_then_corrected_then_observed():
    (record,) = read(
        solmet_card(10, {48: "00360", 53: "00720", 58: "21080"}),
        solmet_card(11, {48: "00360", 53: "00720"}),
        solmet_card(12, {48: "00360"}),
        solmet_card(13, {}),
    )
    assert_columns(record, ghi_wh_m2=[300, 200, 100, NAN], ghi_flag=[MODELLED, MEASURED, MEASURED, MISSING])
    bases = [GHI_BASES[basis] for basis in record.table["ghi_basis"].to_pylist()]
    assert bases == ["standard_year", "engineering_corrected", "observed", None]
    assert record.table["ghi_basis"].type == "int8"


def test_radiation_is_zero_only_when_the_sun_is_down_or_low():
    (record,) = read(
        solmet_card(5, {24: "0000"}),
        solmet_card(6, {24: "0040", 28: "9   0"}),
        solmet_card(11, {28: "9   0"}),
        solmet_card(12, {28: "01800"}),
    )
    assert_columns(record, dni_wh_m2=[0, 0, NAN, 500], dni_flag=[MODELLED, MODELLED, MISSING, MEASURED])
    assert "dhi_wh_m2" not in record.table.column_names


@pytest.mark.parametrize("source", ["tmy1", "solmet"])
def test_months_of_mixed_years_are_a_typical_year(source):
    weather = greensboro_year()
    data = tapes.tmy1(weather).encode()
    text = (data if source == "tmy1" else tapes.tmy1_as_solmet(data)).decode()
    (record,) = read(text)
    assert (record.header.source, record.header.is_typical) == (source, True)
    assert pd.DatetimeIndex(record.table["time"].to_numpy()).equals(weather.index.as_unit("s"))
    assert_columns(record, source_year=weather.source_year, temp_air_c=weather.temp_air, opaque_cloud_tenths=3)
    np.testing.assert_allclose(record.table["ghi_wh_m2"], weather.ghi, atol=0.5 / 3.6)
    with pytest.raises(InputError, match="13723 ends on 10 April"):
        read(*text.splitlines(keepends=True)[: 100 * 24])


def test_real_months_with_gaps_are_not_a_typical_year():
    months = pd.concat([real_year(1961).loc["1961-07":].iloc[::12], real_year(1962).loc[:"1962-06"].iloc[::12]])
    scattered = pd.concat([real_year(1961).loc["1961-01"], real_year(1965).loc["1965-02"]])
    for weather in (months, scattered):
        (record,) = read(tapes.solmet(weather))
        assert not record.header.is_typical
        assert record.table["time"].to_pylist() == list(weather.index)


def test_cd144_card():
    (record,) = read(
        card(80, {1: "0123488022900---", 36: "X04", 39: "2710", 43: "2992", 47: "- 4", 56: "-", 79: "7"}),
        card(80, {1: "0123488022901025", 36: "050", 39: "36K5", 47: "104", 56: "0", 79: "X"})[:-1] + " a remark\n",
        card(80, {1: "0123488022902", 39: "0000", 47: "032"}),
        card(80, {1: "0123488022903"}),
    )
    assert (record.header.source, record.header.station.wban) == ("cd144", "01234")
    assert (record.header.timing, record.header.clock) == (Timing.REPORT, Clock.LOCAL)
    assert record.table["time"][0].as_py() == datetime(1988, 2, 29, 0)
    assert_columns(record, temp_air_c=[-20, 40, 0, NAN], temp_dew_c=[-20, 10, NAN, NAN])
    assert_columns(record, wind_direction_deg=[270, 360, 0, NAN], wind_speed_m_s=[5.144, 64.306, 0, NAN])
    assert_columns(record, pressure_hpa=[1013.21, NAN, NAN, NAN])
    assert_columns(record, total_cloud_tenths=[10, 0, NAN, NAN], opaque_cloud_tenths=[7, 10, NAN, NAN])


def test_cd144_in_28_columns():
    (record,) = read("1234505 1 1 0---27 10-1310 4\n", "1234505 1 1 1 25 9  2 50 0 0\n")
    assert record.table["time"].to_pylist() == [datetime(2005, 1, 1, 0), datetime(2005, 1, 1, 1)]
    assert_columns(record, temp_air_c=[-25, 10], wind_direction_deg=[270, 90], wind_speed_m_s=[5.144, 1.029])
    assert_columns(record, total_cloud_tenths=[10, 0], opaque_cloud_tenths=[4, 0])


@pytest.mark.parametrize(
    ("year", "codes", "degrees"),
    [(1935, [11, 33, 76, 0], [360, 90, 247.5, 0]), (1960, [11, 33, 27], [110, 330, 270]), (1970, [11, 33], [110, 330])],
)
def test_cd144_directions_may_be_compass_points_before_1964(year, codes, degrees):
    cards = [card(80, {1: f"12345{year % 100}01010{hour}", 39: f"{code:02}05"}) for hour, code in enumerate(codes)]
    (record,) = read(*cards)
    assert record.table["time"][0].as_py().year == year
    assert_columns(record, wind_direction_deg=degrees)


def test_try_record():
    weather, sun = read(
        card(80, {1: "12345050045-04", 15: "1800102992", 26: "07", 56: "0500", 70: "1960022912"}),
        card(80, {1: "12345", 70: "1960022913 "}, "9"),
    )
    assert (weather.header.source, weather.header.timing, weather.header.is_typical) == ("try", Timing.REPORT, False)
    assert weather.table["time"][0].as_py() == datetime(1960, 2, 29, 12)
    assert_columns(weather, temp_air_c=[10, NAN], temp_dew_c=[-20, NAN], wind_direction_deg=[180, NAN])
    assert_columns(weather, wind_speed_m_s=[5.144, NAN], pressure_hpa=[1013.21, NAN], total_cloud_tenths=[7, NAN])
    assert (sun.header.timing, sun.table["time"][0].as_py()) == (Timing.HOUR, datetime(1960, 2, 29, 11))
    assert_columns(sun, ghi_wh_m2=[581.1, NAN])


def test_try_whose_temperatures_look_like_a_cd144_date_and_whose_radiation_is_unused():
    (record,) = read(card(80, {1: "12345031030028", 15: "1800102992", 56: "0000", 70: "1960010100"}))
    assert record.header.source == "try"


STATION = "~12345 TWO WORDS              GU  10  N13 33  E144 45   110\n"


def test_samson_columns_follow_each_header():
    first, other = read(
        STATION,
        "~YR MO DA HR I    1       3       5     8    13      21\n",
        " 64  2 29 12 0 1100  800 A3  120 E5  -5.6  99.0     12\n",
        " 64  2 29 24 9    0 9999 ?0    0 ?0  21.0   3.1\n",
        STATION.replace("12345", "54321"),
        "~YR MO DA HR I  6     9   11  12\n",
        " 70  1  1  1 0 10 -10.5  999 360\n",
        STATION,
        "~YR MO DA HR I     8\n",
        " 65  1  1  1 0 9999.\n",
    )
    assert first.header.station == Station("12345", "12345", None, "TWO WORDS", "GU", None, 13.55, 144.75, 110, 10)
    assert (first.header.source, first.header.timing, first.header.clock) == ("samson", Timing.HOUR, Clock.LOCAL)
    assert first.table["time"].to_pylist() == [
        datetime(1964, 2, 29, 11),
        datetime(1964, 2, 29, 23),
        datetime(1965, 1, 1),
    ]
    assert_columns(first, ghi_wh_m2=[800, 0, NAN], ghi_flag=[MEASURED, MODELLED, MISSING])
    assert_columns(first, dhi_wh_m2=[120, 0, NAN], dhi_flag=[MODELLED, MODELLED, MISSING])
    assert_columns(first, temp_air_c=[-5.6, 21, NAN], temp_air_flag=[MEASURED, MODELLED, MISSING])
    assert_columns(first, wind_speed_m_s=[NAN, 3.1, NAN])
    assert_columns(other, total_cloud_tenths=10, temp_dew_c=-10.5, pressure_hpa=999, wind_direction_deg=360)


SYNOPTIC = STATION.replace("~", " ") + " 61  6  1 12 1200 1330  900 C4  700 E4  210 E5"


@pytest.mark.parametrize("speed", [" 10.3  24.1", "  10.3   24.1"])
def test_samson_synoptic(speed):
    (record,) = read(SYNOPTIC, "  4  2  25.6  -1.1  17 1003 220", speed)
    assert_columns(record, ghi_wh_m2=900, dni_wh_m2=700, dhi_wh_m2=210, ghi_flag=MEASURED, opaque_cloud_tenths=2)
    assert_columns(record, temp_air_c=25.6, temp_dew_c=-1.1, pressure_hpa=1003, wind_speed_m_s=10.3)


def test_samson_synoptic_with_radiation_only_or_with_weather_elsewhere():
    assert_columns(read(SYNOPTIC)[0], ghi_wh_m2=900)
    with pytest.raises(InputError, match="not in the columns"):
        read(SYNOPTIC, "  4  2   256   -11  17 1003 220   103   241")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("~YR MO DA HR I     8\n 65  1  1  1 0   1.0\n", 1, "station line"),
        (STATION.replace("N13", "N1x") + "~YR MO DA HR I     8\n", 1, "station line"),
        (STATION + " 65  1  1  1 0   1.0\n", 2, "lists the fields"),
        (STATION + "~YR MO DA HR I    22\n 65  1  1  1 0   1.0\n", 2, "lists the fields"),
        (STATION + "~YR MO DA HR I     8\n", None, "no data"),
        (SYNOPTIC.splitlines()[1], 1, "before any station line"),
    ],
)
def test_samson_damaged_header(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text)
    assert caught.value.problem.line == line
