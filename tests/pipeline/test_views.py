import pytest


def test_us_views_give_back_the_books_own_figures(db):
    january = "where dataset_id = 'alaska-1981-annette-ak' and month = 1"
    assert db.sql(f"select ghi_btu_ft2_day, temp_air_f from ip.monthly_climate {january}").fetchall() == [
        pytest.approx((177.9, 33.8))
    ]


def test_us_views_convert_hours(db):
    columns = "ghi_btu_ft2 / ghi_wh_m2, wind_speed_mph / wind_speed_m_s, pressure_hpa / pressure_inhg"
    both = "ip.hourly_weather join hourly_weather using (dataset_id, time_start)"
    factors = db.sql(f"select {columns} from {both} where ghi_wh_m2 * wind_speed_m_s > 0 limit 1").fetchall()
    assert factors == [pytest.approx((0.3170, 2.2369, 33.864), rel=1e-4)]


@pytest.mark.parametrize(
    ("view", "where", "printed", "ours"),
    [
        (
            "load_collector_ratios",
            "dataset_id = 'lasl-1976-spokane-wa' and system = 'liquid' and solar_fraction = 0.5",
            31,
            "lcr_btu_dd_ft2 from load_collector_ratios",
        ),
        ("degree_days", "dataset_id = 'tmy2-12839'", 5137 / 24, "hdd65_f_days from annual_climate"),
        ("mains_temperatures", "dataset_id = 'tmy2-12839' and month = 3", 70, "mains_temp_f from ip.monthly_climate"),
    ],
)
def test_a_comparison_sets_the_printed_value_beside_ours(db, view, where, printed, ours):
    ((computed,),) = db.sql(f"select {ours} where {where}").fetchall()
    compared = db.sql(f"select printed, computed, difference from comparison.{view} where {where}").fetchall()
    assert compared == [pytest.approx((printed, computed, computed - printed), abs=0.05)]


def test_every_printed_constant_is_compared_even_where_we_have_none(db):
    constants = "select constant, printed, computed from comparison.relative_area_constants"
    assert sorted(db.sql(f"{constants} where site_id = 'boston-ma' and system = 'air'").fetchall()) == [
        ("a", 0.304, None),
        ("c1", 0.538, None),
        ("c2", 0.310, None),
        ("z", 0.278, None),
    ]
