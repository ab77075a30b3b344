-- LASL's simulations agree with themselves. A month's solar fraction is 1 - auxiliary / load, to 0.0002 with the
-- roundings of all three. The second tank holds half a day's water, to 0.05 lb/ft2. The simulated air ratio is the
-- liquid one times the book's factor of 0.89, 0.93 or 0.98; that is a mean over cities, good to 6% and a unit of the
-- print.

with pairs as (
    select
        source,
        table_name,
        site_id,
        'month ' || month as subject,
        solar_fraction as found,
        1 - auxiliary_btu_ft2 / load_btu_ft2 as expected,
        0.0002 as tolerance
    from handbook.simulated_months
    union all
    select
        source,
        'hot_water_storage' as table_name,
        site_id,
        'second tank' as subject,
        second_tank_lb_ft2 as found,
        load_gal_day_ft2 * 8.33 / 2 as expected,
        0.05 as tolerance
    from handbook.hot_water_systems
    union all
    select
        air.source,
        air.table_name,
        air.site_id,
        'air against liquid, fraction ' || air.solar_fraction as subject,
        air.lcr_btu_dd_ft2 as found,
        liquid.lcr_btu_dd_ft2
        * case air.solar_fraction when 0.25 then 0.89 when 0.5 then 0.93 else 0.98 end as expected,
        1 + 0.06 * expected as tolerance
    from handbook.load_collector_ratios as air
    inner join handbook.load_collector_ratios as liquid
        on
            air.source = liquid.source
            and air.table_name = liquid.table_name
            and air.site_id = liquid.site_id
            and air.solar_fraction = liquid.solar_fraction
    where air.system = 'air' and liquid.system = 'liquid'
)

select
    source,
    table_name,
    site_id,
    subject,
    found,
    expected
from pairs
where round(abs(found - expected), 6) > tolerance
