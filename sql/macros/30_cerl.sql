-- Annual radiation in Btu/ft2 on a collector at its best tilt, from that on the horizontal (CERL's Eq. 3). The range
-- of latitudes is that of the contiguous United States.
create macro cerl_tilted_radiation(ghi_btu_ft2_year, latitude) as
_within(ghi_btu_ft2_year, 'ghi_btu_ft2_year', 100000, 1000000)
/ cos(radians(_within(latitude, 'latitude', 24, 50) - 8));

-- The collector area at which CERL's r is 1.
create macro _cerl_unit_area(poa_btu_ft2_year, load_btu_year, collector_factor) as
_positive(load_btu_year, 'load_btu_year') * _within(collector_factor, 'collector_factor', 0.93, 1.55)
/ _within(poa_btu_ft2_year, 'poa_btu_ft2_year', 100000, 1400000);

-- The universal curve for 31 lb of water a square foot, up to its peak at r = 1 / 0.164.
create macro _cerl_curve(area, unit_area) as
case
    when area < 0 or area > unit_area / 0.164
        then error(printf('area_ft2 must be from 0 to %.0f, where the curve peaks, not %g', unit_area / 0.164, area))
    else 0.309 * area / unit_area * (1 - 0.082 * area / unit_area)
end;

-- Annual solar fraction of a heating and absorption cooling load, by CERL's universal curve for 31 lb of stored water a
-- square foot. The load is heating plus cooling over the chiller's COP; collector_factor is M of CERL's Table 3.
create macro cerl_fraction(poa_btu_ft2_year, load_btu_year, area_ft2, collector_factor := 1) as
_cerl_curve(area_ft2::double, _cerl_unit_area(poa_btu_ft2_year, load_btu_year, collector_factor));

-- Collector area in ft2 for a solar fraction (0-0.94): the reverse of cerl_fraction.
create macro cerl_area(poa_btu_ft2_year, load_btu_year, solar_fraction, collector_factor := 1) as
_cerl_unit_area(poa_btu_ft2_year, load_btu_year, collector_factor)
* (1 - sqrt(1 - 0.328 * _within(solar_fraction, 'solar_fraction', 0, 0.94) / 0.309)) / 0.164;

-- One row: CERL's life-cycle comparison of a solar with a conventional plant, in present worth. A negative net cost
-- favours solar, and is lowest at best_area_ft2. The costs of equipment are those beyond the conventional plant's.
create macro cerl_life_cycle_cost(
    poa_btu_ft2_year, load_btu_year, area_ft2, cost_usd_ft2, fuel_usd_mmbtu, conventional_fuel_usd_year,
    fixed_cost_usd := 0, years := 20, discount_rate := 0.08, fuel_escalation_rate := 0, collector_factor := 1
) as table
    with _given as (
        select {
            'area': area_ft2::double,
            'unit_area': _cerl_unit_area(poa_btu_ft2_year, load_btu_year, collector_factor)::double,
            'cost': _positive(cost_usd_ft2, 'cost_usd_ft2')::double,
            'fixed': fixed_cost_usd::double,
            'fuel': _positive(fuel_usd_mmbtu, 'fuel_usd_mmbtu')::double * load_btu_year / 1e6,
            'conventional': _zero_or_more(conventional_fuel_usd_year, 'conventional_fuel_usd_year')::double,
            'worth': _fuel_worth(years, discount_rate, fuel_escalation_rate)::double
        } as _g
    ),

    _parts as (
        select
            _g,
            _cerl_curve(_g['area'], _g['unit_area']) as fraction,
            _g['fixed'] + _g['cost'] * _g['area'] as capital,
            _g['worth'] * _g['fuel'] as bill,
            _g['worth'] * _g['conventional'] as conventional
        from _given
    )

    select
        fraction as solar_fraction,
        capital as capital_usd,
        bill * (1 - fraction) as backup_fuel_usd,
        conventional as conventional_fuel_usd,
        capital + bill * (1 - fraction) - conventional as net_cost_usd,
        _g['unit_area'] / 0.164 * _held(1 - _g['cost'] * _g['unit_area'] / (0.309 * bill), 0, 1) as best_area_ft2
    from _parts;
