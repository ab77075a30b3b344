import math

import duckdb
import pytest

from support.manual import run_example


def test_the_tilt_formula_follows_table_1(db):
    misses = run_example(db, "CERL's tilt formula against its Table 1")["miss_percent"]
    assert misses.tolist() == pytest.approx([0] * 5, abs=3.5)


def test_nashville_table(db):
    assert run_example(db, "CERL's Nashville table")["fraction"].tolist() == [0.11, 0.21, 0.31, 0.40, 0.48, 0.56, 0.63]


def test_fort_hood_example(db):
    """The report's fractions, with its present worths summed again year by year: its own two disagree."""
    worth = sum((1.2 / 1.1) ** year for year in range(1, 21))
    r_per_ft2 = 440 * 1340 / math.cos(math.radians(24)) / 1.23e9

    def net_cost(area, cost):
        r = r_per_ft2 * area
        return 4548 + cost * area + worth * (1230 * (1 - 0.309 * (r - 0.082 * r * r)) - 1318)

    rows = list(run_example(db, "CERL's Fort Hood example").itertuples())
    assert len(rows) == 6
    for row in rows:
        assert row.fraction == pytest.approx(1.62e-4 * (row.area_ft2 - 4.3e-5 * row.area_ft2**2), abs=0.001)
        assert row.conventional_fuel_usd == round(1318 * worth)
        assert row.net_cost_usd == round(net_cost(row.area_ft2, row.cost_usd_ft2))
        assert row.best_area_ft2 == min(range(5000), key=lambda area: net_cost(area, row.cost_usd_ft2))


def test_area_is_the_reverse_of_fraction(db):
    area = "cerl_area(5e5, 7e8, 0.94, collector_factor := 1.55)"
    assert db.execute(f"select cerl_fraction(5e5, 7e8, {area}, collector_factor := 1.55)").fetchone() == pytest.approx(
        (0.94,)
    )


def test_a_poorer_collector_needs_its_factor_times_the_area(db):
    (fraction,) = db.execute("select cerl_fraction(5e5, 5e8, 1550, collector_factor := 1.55)").fetchone()
    assert fraction == pytest.approx(0.309 * (1 - 0.082))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("cerl_tilted_radiation(3e5, 64)", "latitude must be from 24 to 50"),
        ("cerl_tilted_radiation(355, 32)", "ghi_btu_ft2_year must be from 100000"),
        ("cerl_fraction(5e5, 5e8, 7000)", "area_ft2 must be from 0 to 6098"),
        ("cerl_fraction(5e5, 5e8, 700, collector_factor := 2)", "from 0.93 to 1.55"),
        ("cerl_area(5e5, 5e8, 0.95)", "solar_fraction must be from 0 to 0.94"),
        ("* from cerl_life_cycle_cost(5e5, 5e8, 700, 10, 1, 900, discount_rate := 10)", "from 0 to 0.5"),
    ],
)
def test_refusals(db, call, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        db.execute(f"select {call}").fetchall()
