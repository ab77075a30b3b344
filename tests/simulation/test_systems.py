"""What must hold for any system in any weather."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from heliobase.models.simulation import kernels
from heliobase.models.simulation.kernels import TERMS
from heliobase.models.simulation.parameters import SYSTEM_NAMES
from support import reference
from support.simulation import simulation, totals, weather

every_system = pytest.mark.parametrize("name", SYSTEM_NAMES)
NOON_ONLY = (0,) * 12 + (1,) + (0,) * 11

# Each parameter's range in practice, and the ends of what is allowed.
COLLECTOR = {
    "tilt_deg": (st.floats(0, 90), [0, 90]),
    "azimuth_deg": (st.floats(90, 270), [0, 360]),
    "glazings": (st.integers(1, 3), [1, 3]),
    "glass_transmittance": (st.floats(0.7, 0.917), [1e-9, 0.917]),
    "absorptance": (st.floats(0.8, 1), [0, 1]),
    "emittance": (st.floats(0.05, 1), [1e-9, 1]),
    "back_loss_btu_h_ft2_f": (st.floats(0, 0.5), [0, 1e6]),
    "piping_loss_btu_h_ft2_f": (st.floats(0, 0.3), [0, 1e6]),
    "storage_btu_ft2_f": (st.floats(2.5, 60), [1, 1000]),
    "room_temp_f": (st.floats(60, 75), [40, 85]),
    "plate_to_fluid_btu_h_ft2_f": (st.floats(2, 60), [1e-9, 1e6]),
    "collector_capacity_btu_ft2_f": (st.floats(0, 4), [0, 1e6]),
}
LOOP = COLLECTOR | {
    "flow_btu_h_ft2_f": (st.floats(2, 60), [1e-9, 1e6]),
    "exchanger_btu_h_ft2_f": (st.floats(2, 60), [1e-9, 1e6]),
    "max_storage_temp_f": (st.floats(180, 250), [180, 250]),
}
HOUSE = {"design_air_temp_f": (st.floats(-40, 20), [-90, 65])}
LIQUID = {
    "storage_loss_btu_h_ft2_f": (st.floats(0, 0.5), [0, 1e6]),
    "design_water_temp_f": (st.floats(100, 200), [90, 220]),
}
AIR = {
    "flow_cfm_ft2": (st.floats(0.5, 5), [1e-9, 20]),
    "bed_zones": (st.integers(1, 20), [1, 50]),
    "design_supply_temp_f": (st.floats(100, 140), [90, 220]),
}
WATER = {
    "hot_water_temp_f": (st.floats(100, 160), [100, 180]),
    "mains_temp_f": (st.floats(32, 90), [32, 99]),
    "tank_insulation_btu_h_ft2_f": (st.floats(0, 0.5), [0, 2]),
    "second_tank_days": (st.floats(0.05, 2), [0.05, 5]),
    "draw_profile": (st.sampled_from([NOON_ONLY, (1,) * 24]), [NOON_ONLY, (1e6,) * 24]),
}
PARAMETERS = {
    "liquid": LOOP | HOUSE | LIQUID,
    "air": COLLECTOR | HOUSE | AIR,
    "dhw": LOOP | WATER,
    "dhw_one_tank": LOOP | WATER,
}
CLIMATES = st.builds(weather, warmer_c=st.floats(-30, 12), sunshine=st.floats(0, 1.2), windiness=st.floats(0, 4))


def practical(name):
    return st.fixed_dictionaries({}, optional={key: usual for key, (usual, _) in PARAMETERS[name].items()})


def extreme(name):
    return st.fixed_dictionaries({}, optional={key: st.sampled_from(v) for key, (_, v) in PARAMETERS[name].items()})


def ratios(name):
    """From the smallest that is published, to a few percent of the heat."""
    return np.geomspace(0.02, 50, 12) if name.startswith("dhw") else np.geomspace(1, 2000, 12)


def unclipped_fraction(year):
    return 1 - year["auxiliary"] / year["demand"]


def assert_balanced(year):
    assert year["collector_loss"] + year["collected"] == pytest.approx(year["absorbed"], rel=1e-3, abs=0.01)
    used = year["demand"] + year["storage_loss"] + year["stored"]
    assert year["collected"] + year["auxiliary"] == pytest.approx(used, rel=1e-3, abs=0.01)


def assert_matches_reference(system, ratio):
    months = reference.monthly_flows(system, ratio)
    expected = [[months[month][term] for term in TERMS] for month in range(12)]
    np.testing.assert_allclose(system.run(ratio), expected, rtol=1e-6, atol=1e-4)


@every_system
def test_the_standard_system_matches_the_reference(name):
    assert_matches_reference(simulation(name), ratios(name)[5])


@every_system
@settings(max_examples=20)
@given(data=st.data(), climate=CLIMATES, start=st.integers(0, 350))
def test_any_system_matches_the_reference(name, data, climate, start):
    # Ten days cannot tell the reference what the year's coldest hour and coldest mains are.
    fixed = {"mains_temp_f": 55} if name.startswith("dhw") else {"design_air_temp_f": -2}
    system = simulation(name, climate, range(start, start + 10), **fixed | data.draw(practical(name)))
    assert_matches_reference(system, data.draw(st.sampled_from(ratios(name).tolist())))


@every_system
@settings(max_examples=25)
@given(data=st.data(), climate=CLIMATES)
def test_energy_balances_and_more_area_never_gives_less(name, data, climate):
    system = simulation(name, climate, **data.draw(practical(name)))
    years = [totals(system.run(ratio)) for ratio in ratios(name)]
    for year in years:
        assert_balanced(year)
    fractions = np.array([unclipped_fraction(year) for year in years])
    assert ((fractions >= -1e-9) & (fractions <= 1 + 1e-9)).all()
    assert (np.diff(fractions) <= 1e-9).all()


@every_system
@settings(max_examples=25)
@given(data=st.data(), climate=CLIMATES, ratio=st.sampled_from([1e-3, 1, 1e6]))
def test_extreme_parameters_give_sound_flows(name, data, climate, ratio):
    months = simulation(name, climate, **data.draw(extreme(name))).run(ratio)
    flows = dict(zip(TERMS, months.T, strict=True))
    assert np.isfinite(months).all()
    assert all((flows[term] >= -1e-6).all() for term in ("absorbed", "collected", "demand", "auxiliary"))
    year = totals(months)
    assert year["auxiliary"] <= year["demand"] * (1 + 1e-9)
    assert_balanced(year)


@every_system
@pytest.mark.parametrize("mains_temp_f", [35, 95])
def test_no_sun_gives_no_solar_fraction(name, mains_temp_f):
    """The room is warmer than one of these mains and cooler than the other, and neither is to count."""
    water = {"mains_temp_f": mains_temp_f} if name.startswith("dhw") else {}
    dark = simulation(name, weather(warmer_c=-40, sunshine=0), **water)
    assert unclipped_fraction(totals(dark.run(ratios(name)[0]))) == pytest.approx(0, abs=1e-9)


def test_a_households_fired_tank_is_the_same_under_any_collector():
    system = simulation("dhw")
    small, large = (totals(system.run(gallons))["demand"] / gallons for gallons in (5, 0.05))
    assert large == pytest.approx(small)


def test_a_draw_larger_than_the_fired_tank_is_still_preheated():
    """With no losses and ample sun, the size of the second tank has next to no say."""
    changes = {"draw_profile": NOON_ONLY, "tank_insulation_btu_h_ft2_f": 0}
    small, large = (totals(simulation("dhw", second_tank_days=days, **changes).run(0.1)) for days in (0.05, 1))
    assert unclipped_fraction(small) == pytest.approx(unclipped_fraction(large), abs=0.01)


def test_a_small_bed_gets_no_hotter_than_the_plate():
    bed = np.linspace(190, 70, 11)
    before = bed.sum()
    taken = kernels._charge(bed[np.newaxis], 0, 0.1, 10.0, 500.0, 200.0)  # the air goes round nine times
    assert bed.max() <= 200
    assert taken == pytest.approx(0.1 * (bed.sum() - before))


def test_a_stratified_bed_beats_a_mixed_one():
    mixed, stratified = (unclipped_fraction(totals(simulation("air", bed_zones=n).run(40))) for n in (1, 11))
    assert stratified > mixed + 0.01
