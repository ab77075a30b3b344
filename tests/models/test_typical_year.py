import numpy as np
import pytest

from heliobase.models.typical_year import (
    finkelstein_schafer,
    passes_persistence,
    smooth_joins,
    typical_month,
    weighted_sums,
)

VARIABLES = ("ghi_wh_m2", "temp_air_c", "temp_dew_c", "wind_speed_m_s")


def months(**daily):
    """Each day's value holds for all its hours. Variables that are not named are absent."""
    shape = np.shape(daily["ghi_wh_m2"])
    return {name: np.repeat(np.array(daily.get(name, np.full(shape, np.nan)))[..., None], 24, 2) for name in VARIABLES}


def test_statistic_by_hand():
    # At 1, 2 and 4 the month has reached 1/3, 2/3 and 1, and the long term 1/6, 2/6 and 4/6.
    days, long_term = np.array([4, 1, np.nan, 2]), np.array([1, 2, 3, 4, 5, 6, np.nan])
    assert finkelstein_schafer(days, long_term) == pytest.approx((1 / 6 + 2 / 6 + 2 / 6) / 3)
    assert finkelstein_schafer(long_term, long_term) == 0


def test_weights_by_hand():
    # The lower pair has a statistic of (1/4 + 2/4) / 2, and the upper (1/4 + 0) / 2.
    rising, falling = [[1, 2], [3, 4]], [[3, 4], [1, 2]]
    whole = months(ghi_wh_m2=rising, temp_air_c=falling, temp_dew_c=falling, wind_speed_m_s=rising)
    assert weighted_sums(whole) == pytest.approx([(16 * 3 / 8 + 8 / 8) / 24, (16 / 8 + 8 * 3 / 8) / 24])
    some_wind = months(ghi_wh_m2=rising, temp_air_c=falling, wind_speed_m_s=[[1, 2], [np.nan, np.nan]])
    assert weighted_sums(some_wind) == pytest.approx([(12 * 3 / 8 + 4 / 8) / 16, (12 / 8 + 4 * 3 / 8) / 16])


def test_persistence_rules_out_the_longest_run_the_most_runs_and_none():
    years = ["xxxxx...", "xx.xx.xx", "x.x.x.x.", "xxx..xx.", ".xx....."]
    spells = np.array([[[day == "x" for day in year]] for year in years])
    assert passes_persistence(spells).tolist() == [False, False, False, True, True]


def test_the_middle_year_wins_unless_its_weather_persists():
    pairs = np.array([0, 1, 15, 29, 28, 16, 2, 17, 27, 3, 18, 26, 4, 19, 25])
    pairs = np.concatenate(
        [pairs, np.setdiff1d(np.arange(30), pairs)[[0, 10, 5, 1, 11, 6, 2, 12, 7, 3, 13, 8, 4, 14, 9]]]
    )
    daily = pairs + np.array([-12, -8, -1, 0, 1, 8, 12.0])[:, None]
    assert typical_month(months(ghi_wh_m2=daily, temp_air_c=daily)) == 3
    daily[3].sort()
    assert typical_month(months(ghi_wh_m2=daily, temp_air_c=daily)) in (2, 4)


def test_a_step_becomes_a_ramp_of_twelve_hours():
    smoothed = smooth_joins(np.repeat([0.0, 13.0], 8), np.array([8]))
    assert smoothed == pytest.approx([0, *range(14), 13])
