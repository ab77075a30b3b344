import duckdb
import pytest

from support.manual import run_example


def test_cost_of_solar_heat(db):
    """$1.20 a year for 0.162 million Btu. The book's $11.11 belongs to $15 a square foot, not to its $10."""
    assert run_example(db, "LASL's cost of solar heat").values.tolist() == [[10, 7.41], [15, 11.11]]


def test_pool_rule_of_thumb(db):
    assert run_example(db, "LASL's pool rule of thumb")["area_ft2"].tolist() == [300, 450, 450]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("lasl_heat_cost(10, 0.162)", "energy_btu_ft2_year must be from 1 to"),
        ("lasl_heat_cost(10, 162000, fixed_charge_rate := 10)", "fixed_charge_rate must be from 0 to 1"),
        ("lasl_pool_area(600, facing := 'east')", "one of south, west, horizontal"),
        ("lasl_pool_area(0)", "pool_ft2 must be above 0"),
    ],
)
def test_refusals(db, call, message):
    with pytest.raises(duckdb.InvalidInputException, match=message):
        db.execute(f"select {call}").fetchall()
