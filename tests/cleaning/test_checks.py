import numpy as np
import pytest

from heliobase.records import Flag, Position
from support.years import greensboro_year

NOON = "2001-06-14 12:00"


def rejected(issues):
    return issues[issues.action == "rejected"]


def test_a_sound_year_loses_nothing(clean):
    weather = greensboro_year()
    values, _, issues = clean(weather)
    assert rejected(issues).empty
    assert not issues.attrs["warnings"]
    assert (values == weather[values.columns]).all().all()


@pytest.mark.parametrize(
    ("column", "value", "time", "check"),
    [
        ("temp_air", 75, NOON, "limits"),
        ("temp_air", 48, NOON, "spike"),
        ("temp_dew", 34, NOON, "consistency"),
        ("pressure", 98_000, NOON, "limits"),
        ("pressure", 940, NOON, "spike"),
        ("wind_speed", -1, NOON, "limits"),
        ("ghi", 101, "2001-06-14 01:00", "limits"),  # the BSRN allows 100 at night
        ("ghi", -5, NOON, "limits"),
        ("dni", 1400, NOON, "limits"),  # 1,324 arrives above the atmosphere in June
        ("dhi", 1350, NOON, "limits"),
    ],
)
def test_a_bad_value_is_kept_as_an_issue_and_replaced(clean, column, value, time, check):
    weather = greensboro_year().astype(float)
    true = weather.loc[time, column]
    weather.loc[time, column] = value
    values, flags, issues = clean(weather)
    assert rejected(issues)[["value", "check_name"]].values.tolist() == [[value, check]]
    assert flags.loc[time, column] in (Flag.FILLED, Flag.DERIVED)
    assert values.loc[time, column] == pytest.approx(true, rel=0.02, abs=3)


def test_components_that_do_not_close_are_derived_again_from_global(clean):
    weather = greensboro_year().copy()
    weather.loc[NOON, ["ghi", "dni", "dhi"]] = (900, 200, 100)
    values, flags, issues = clean(weather)
    assert rejected(issues)[["variable", "value", "check_name"]].values.tolist() == [
        ["dni_wh_m2", 200, "closure"],
        ["dhi_wh_m2", 100, "closure"],
    ]
    assert flags.loc[NOON, ["ghi", "dni", "dhi"]].tolist() == [Flag.MEASURED, Flag.DERIVED, Flag.DERIVED]
    assert values.dni[NOON] * np.cos(np.radians(13.1)) + values.dhi[NOON] == pytest.approx(900, abs=3)


@pytest.mark.parametrize(
    ("column", "value", "every"), [("temp_air", 21.05, 1), ("temp_air", 21.05, 3), ("ghi", 77, 1), ("ghi", 0, 1)]
)
def test_a_stuck_sensor_leaves_a_gap(clean, column, value, every):
    weather = greensboro_year()[[column]].astype(float)
    weather.loc["2001-06-10":"2001-06-11", column] = value
    values, flags, issues = clean(weather.iloc[::every])
    assert set(rejected(issues).check_name) == {"stuck"}
    assert np.isnan(values.loc["2001-06-10 12:00", column])
    assert flags.loc["2001-06-10 12:00", column] == Flag.REJECTED


def test_a_value_that_never_changes_is_kept_with_a_warning(clean):
    values, _, issues = clean(greensboro_year().assign(temp_air=10)[["temp_air"]])
    assert (values.temp_air == 10).all()
    assert "10 throughout" in issues.attrs["warnings"][0]


def test_a_zone_that_is_an_hour_off_is_reported_and_its_energy_kept(clean):
    values, _, issues = clean(greensboro_year(), position=Position(36.1, -79.95, 273, -4))
    assert issues[issues.check_name == "shift"].value.tolist() == pytest.approx([-60] * 12, abs=10)
    assert "time zone and longitude" in issues.attrs["warnings"][0]
    assert values.ghi.sum() == greensboro_year().ghi.sum()


@pytest.mark.parametrize("position", [Position(36.1, -79.95, 273, 0), Position(36.1, 79.95, 273, -5)])
def test_utc_taken_for_local_time_or_west_for_east_costs_the_radiation_only(clean, position):
    values, _, issues = clean(greensboro_year(), position=position)
    assert values.ghi.isna().all()
    assert values.temp_air.notna().all()
    assert "rejected in 12" in issues.attrs["warnings"][0]


def test_fahrenheit_taken_for_celsius_gets_a_warning(clean):
    _, _, issues = clean(greensboro_year()[["temp_air"]] * 1.8 + 32)
    assert "Check its unit" in issues.attrs["warnings"][0]
