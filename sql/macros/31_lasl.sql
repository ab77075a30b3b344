-- LASL's cost of solar heat, in dollars per million Btu: a year's capital charge and upkeep, both as shares of the
-- installed cost, over the heat that a square foot delivers (as in load_collector_ratios).
create macro lasl_heat_cost(cost_usd_ft2, energy_btu_ft2_year, fixed_charge_rate := 0.1, upkeep_rate := 0.02) as
1e6 * _positive(cost_usd_ft2, 'cost_usd_ft2') / _within(energy_btu_ft2_year, 'energy_btu_ft2_year', 1, 1000000)
* (_within(fixed_charge_rate, 'fixed_charge_rate', 0, 1) + _within(upkeep_rate, 'upkeep_rate', 0, 1));

-- LASL's rule of thumb for the collector area in ft2 that extends a pool's season in a sunny climate: half the pool's
-- surface facing south, and three quarters facing west or lying horizontal.
create macro lasl_pool_area(pool_ft2, facing := 'south') as
_positive(pool_ft2, 'pool_ft2') * case _one_of(facing, 'facing', ['south', 'west', 'horizontal'])
    when 'south' then 0.5
    when 'west' then 0.75
    when 'horizontal' then 0.75
end;
