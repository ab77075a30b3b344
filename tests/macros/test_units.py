import duckdb
import pytest

from heliobase.models import units


def convert(db, *arguments):
    return db.execute("select convert_units(?, ?, ?)", arguments).fetchone()[0]


# From NIST Special Publication 811, or by definition.
@pytest.mark.parametrize(
    ("value", "unit", "expected", "other"),
    [
        (212, "f", 100, "c"),
        (-40, "F", -40, "C"),
        (9, "f_days", 5, "c_days"),
        (1, "ft", 0.3048, "m"),
        (1, "mi", 1.609344, "km"),
        (1, "mi", 5280, "ft"),
        (1, "ft2", 0.09290304, "m2"),
        (1, "gal", 3.785412, "l"),
        (1, "mph", 0.44704, "m_s"),
        (1, "inhg", 33.86389, "hpa"),
        (1, "kwh", 3.6, "mj"),
        (1, "mmbtu", 1055.056, "mj"),
        (1, "mmbtu", 1e6, "btu"),
        (1, "btu_ft2", 0.01135653, "mj_m2"),
        (1, "langley", 0.04184, "mj_m2"),
        (1, "kwh_m2", 1000, "wh_m2"),
        (1, "btu_h_f", 0.2930711 * 1.8, "w_k"),
        (1, "btu_h_f", 24, "btu_dd"),
        (1, "btu_h_ft2_f", 5.678263, "w_m2_k"),
    ],
)
def test_published_factors_both_ways(db, value, unit, expected, other):
    assert convert(db, value, unit, other) == pytest.approx(expected)
    assert convert(db, expected, other, unit) == pytest.approx(value)


def test_python_has_the_same_factors(db):
    assert convert(db, 1, "btu_ft2", "kwh_m2") == pytest.approx(units.KWH_M2_PER_BTU_FT2, rel=1e-12)
    assert convert(db, 18.3, "c", "f") == pytest.approx(units.c_to_f(18.3), rel=1e-12)


def test_columns_convert_and_a_missing_value_stays_missing(db):
    rows = "values (0, 'c', 'f'), (3, 'km', 'm'), (null, 'c', 'f')"
    sql = f"select convert_units(size, to_unit, from_unit) from ({rows}) as t (size, to_unit, from_unit)"
    assert db.execute(sql).fetchall() == [(32,), (3000,), (None,)]


@pytest.mark.parametrize(
    ("unit", "message"),
    [("m2", "cannot convert m2 to ft"), ("furlong", "must be one of c, f;.* not furlong"), (None, "not NULL")],
)
def test_a_wrong_unit_is_refused(db, unit, message):
    with pytest.raises(duckdb.Error, match=message):
        convert(db, 1, unit, "ft")
