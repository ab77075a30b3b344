-- CSU's Denver worksheets follow their own arithmetic. Sums, differences and copies are exact; the hot-water load is
-- rounded to 0.1 million Btu.

with cells as (
    select
        source,
        site_id,
        row_number as month,
        table_name || '.' || column_name as cell,
        clean_value
    from handbook.cells
    where table_name like 'denver%' and row_number <= 12
),

months as (
    select
        source,
        site_id,
        ', month ' || month as label,
        max(clean_value) filter (cell = 'denver_load.space_load_mmbtu') as space_load,
        max(clean_value) filter (cell = 'denver_load.hot_water_gal') as gallons,
        max(clean_value) filter (cell = 'denver_load.mains_temp_f') as mains,
        max(clean_value) filter (cell = 'denver_load.temp_rise_f') as rise,
        max(clean_value) filter (cell = 'denver_load.hot_water_load_mmbtu') as water_load,
        max(clean_value) filter (cell = 'denver_load.total_load_mmbtu') as total_load,
        max(clean_value) filter (cell = 'denver_radiation.poa_btu_ft2_day') as daily,
        max(clean_value) filter (cell = 'denver_radiation.days') as days,
        max(clean_value) filter (cell = 'denver_radiation.poa_btu_ft2') as monthly,
        max(clean_value) filter (cell = 'denver_fchart.poa_btu_ft2') as copied_monthly,
        max(clean_value) filter (cell = 'denver_fchart.total_load_mmbtu') as copied_load,
        max(clean_value) filter (cell = 'denver_fchart.temp_air_f') as air,
        max(clean_value) filter (cell = 'denver_fchart.boiling_minus_air_f') as below_boiling
    from cells
    group by source, site_id, month
),

pairs as (
    select
        source,
        'denver_load' as table_name,
        site_id,
        unnest([
            { 'subject': 'rise' || label, 'found': rise, 'expected': 140 - mains, 'tolerance': 0 },
            {
                'subject': 'hot water' || label,
                'found': water_load,
                'expected': gallons * 8.34 * rise / 1e6,
                'tolerance': 0.05
            },
            { 'subject': 'total' || label, 'found': total_load, 'expected': space_load + water_load, 'tolerance': 0 }
        ], recursive := true) as pair
    from months
    union all
    select
        source,
        'denver_radiation' as table_name,
        site_id,
        'radiation' || label as subject,
        monthly as found,
        daily * days as expected,
        0 as tolerance
    from months
    union all
    select
        source,
        'denver_fchart' as table_name,
        site_id,
        unnest([
            { 'subject': 'copied radiation' || label, 'found': copied_monthly, 'expected': monthly, 'tolerance': 0 },
            { 'subject': 'copied load' || label, 'found': copied_load, 'expected': total_load, 'tolerance': 0 },
            { 'subject': 'air' || label, 'found': air, 'expected': 212 - below_boiling, 'tolerance': 0 }
        ], recursive := true) as pair
    from months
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
