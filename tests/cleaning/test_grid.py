import numpy as np
import pandas as pd
import pytest
from pvlib import solarposition

from heliobase.records import Clock, Flag, Position, Timing
from support.years import greensboro_year


def reports(readings):
    return pd.DataFrame(
        {"temp_air": list(readings.values())}, pd.to_datetime([f"2020-06-01 {t[:5]}" for t in readings])
    )


def test_the_report_nearest_the_hour_stands_for_it_and_utc_becomes_local(clean):
    given = reports(
        {"11:35": 9, "11:53": 10, "12:20": 11, "13:00": 12, "13:00 again": 13, "14:00": np.nan, "14:10": 15}
    )
    values, flags, _ = clean(given, timing=Timing.REPORT, clock=Clock.UTC)
    assert values.temp_air.dropna().to_dict() == {
        pd.Timestamp(2020, 6, 1, h): t for h, t in ((7, 10), (8, 12), (9, 15))
    }
    assert set(flags.temp_air) == {Flag.MISSING, Flag.MEASURED}


def test_a_report_that_its_source_condemns_gives_way_and_is_kept_as_an_issue(clean):
    codes = np.array([Flag.REJECTED, Flag.MEASURED, Flag.REJECTED])
    values, flags, issues = clean(reports({"12:00": 30, "12:15": 11, "22:00": 31}), timing=Timing.REPORT, flags=codes)
    assert values.temp_air.dropna().tolist() == [11]
    assert flags.temp_air["2020-06-01 22:00"] == Flag.REJECTED
    assert issues[["value", "check_name", "action"]].values.tolist() == [
        [t, "source_code", "rejected"] for t in (30, 31)
    ]


def test_a_real_leap_day_is_kept(clean):
    time = pd.date_range("2020-02-28", "2020-03-01 23:00", freq="h")
    values, _, _ = clean(pd.DataFrame({"temp_air": np.arange(72) / 10}, time))
    assert values.temp_air["2020-02-29"].tolist() == (np.arange(24, 48) / 10).tolist()


@pytest.mark.parametrize("longitude", [-68, -75, -84])
def test_solar_time_becomes_standard_time_with_each_days_energy_intact(clean, longitude):
    solar = pd.date_range("2001-01-01", periods=8760, freq="h")
    declination = np.radians(23.45 * np.sin(2 * np.pi * (284 + solar.day_of_year) / 365))
    height = np.sin(declination) * np.sin(np.radians(36))
    height += np.cos(declination) * np.cos(np.radians(36)) * np.cos(np.radians(15 * (solar.hour - 11.5)))
    tape = pd.DataFrame({"ghi": 900 * np.maximum(height, 0), "temp_air": solar.hour.astype(float)}, solar)
    values, _, issues = clean(tape, clock=Clock.SOLAR, position=Position(36, longitude, 0, -5))

    assert values.ghi["2001"].resample("D").sum().tolist() == pytest.approx(
        tape.ghi.resample("D").sum().tolist(), rel=1e-3
    )
    assert not (issues.variable == "ghi_wh_m2").any()
    for day in ("2001-02-11", "2001-11-03"):  # the two extremes of the equation of time
        noon = solarposition.sun_rise_set_transit_spa(
            pd.DatetimeIndex([day], tz="Etc/GMT+5"), 36, longitude
        ).transit.iloc[0]
        centre = np.average(np.arange(24) + 0.5, weights=values.ghi[day])
        assert centre == pytest.approx(noon.hour + noon.minute / 60, abs=0.06)
    assert set(values.temp_air["2001-06"]) == set(range(24))


def test_where_records_overlap_the_longer_wins_and_the_shorter_fills_its_holes(clean):
    long = greensboro_year().iloc[:100][["temp_air"]].copy()
    long.iloc[50] = np.nan
    short = greensboro_year().iloc[40:60][["temp_air"]] + 1
    for order in ((long, short), (short, long)):
        values, _, _ = clean(*order)
        assert values.temp_air.dropna().tolist() == long.temp_air.fillna(short.temp_air).tolist()
