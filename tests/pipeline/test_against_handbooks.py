"""Constants computed from the handbooks' own climate tables, against those that they print."""

import pytest


def test_17_of_lasls_18_cities_are_within_6_percent(db):
    worst = db.sql("""
        select site_id, max(abs(ours.lcr_btu_dd_ft2 / printed.lcr_btu_dd_ft2 - 1))
        from load_collector_ratios as ours
        join handbook.load_collector_ratios as printed using (site_id, source, system, method, solar_fraction)
        group by site_id having count(ours.lcr_btu_dd_ft2) = 3
    """).fetchall()
    assert len(worst) == 18
    assert [site for site, miss in worst if miss > 0.06] == ["santa-maria-ca"]


def test_energy_delivered_in_page_is_as_printed(db):
    energy = db.sql("""
        select energy_btu_ft2_year from load_collector_ratios
        where dataset_id = 'lasl-1976-page-az' and system = 'liquid' order by solar_fraction
    """).df()
    assert energy.energy_btu_ft2_year.tolist() == pytest.approx([212_000, 160_000, 115_000], rel=0.06)


@pytest.mark.parametrize(("system", "printed"), [("liquid", 0.175), ("air", 0.165)])
def test_denvers_a_is_within_3_percent(db, system, printed):
    constant = "select a from relative_area_constants where dataset_id = 'csu-1978-denver-co' and system = ?"
    assert db.execute(constant, [system]).fetchall()[0][0] == pytest.approx(printed, rel=0.03)


def test_monthly_data_get_kleins_method_on_all_surfaces_and_lasls_on_its_own(db):
    surfaces = db.sql("""
        select model, count(distinct surface) from tilted_radiation
        where dataset_id = 'lasl-1976-spokane-wa' group by model order by model
    """)
    assert surfaces.fetchall() == [("klein", 8), ("lasl", 1)]


def test_printed_mains_temperatures_stay_beside_ours(db):
    assert db.sql("select count(distinct site_id), count(*) from handbook.mains_temperatures").fetchall() == [(14, 168)]
    miami = "select distinct mains_temp_f from handbook.mains_temperatures where site_id = 'miami-fl'"
    assert db.sql(miami).fetchall() == [(70,)]
