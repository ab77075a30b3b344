-- A worked example repeats the table that it draws on exactly. Table 21 rounds a daily mean before it multiplies by the
-- days, so its radiation may differ by 31 Btu/ft2.

with pairs as (
    select
        run.source,
        table_name,
        run.site_id,
        unnest([
            {
                'subject': 'degree days, month ' || run.month,
                'found': run.hdd65_f_days,
                'expected': climate.hdd65_f_days,
                'tolerance': 0
            },
            {
                'subject': 'temperature, month ' || run.month,
                'found': run.temp_air_f,
                'expected': climate.temp_air_f,
                'tolerance': 0
            }
        ], recursive := true) as pair
    from handbook.fchart_months as run
    inner join handbook.monthly_climate as climate
        on run.source = climate.source and run.site_id = climate.site_id and run.month = climate.month
    union all
    select
        example.source,
        'table_22' as table_name,
        example.site_id,
        'degree days, month ' || example.month as subject,
        example.hdd65_f_days as found,
        climate.hdd65_f_days as expected,
        0 as tolerance
    from handbook.passive_months as example
    inner join handbook.monthly_climate as climate
        on example.source = climate.source and example.site_id = climate.site_id and example.month = climate.month
    union all
    select
        passive_months.source,
        'table_21' as table_name,
        passive_months.site_id,
        'south wall, month ' || passive_months.month as subject,
        incident_btu_ft2 as found,
        poa_btu_ft2_month as expected,
        31 as tolerance
    from handbook.passive_months
    inner join handbook.tilted_radiation
        on
            passive_months.source = tilted_radiation.source
            and passive_months.site_id = tilted_radiation.site_id
            and passive_months.month = tilted_radiation.month
    where surface = 'wall_south'
    union all
    select
        example.source,
        'table_21' as table_name,
        example.site_id,
        'L-D, month ' || example.month as subject,
        example.noon_zenith_deg as found,
        angles.noon_zenith_deg as expected,
        0 as tolerance
    from handbook.passive_months as example
    inner join handbook.noon_zenith_angles as angles on example.source = angles.source and example.month = angles.month
    where angles.site_id = 'bethel-ak'
    union all
    select
        cells.source,
        cells.table_name,
        cells.site_id,
        'mains, month ' || month as subject,
        clean_value as found,
        mains_temp_f as expected,
        0 as tolerance
    from handbook.cells
    inner join handbook.mains_temperatures
        on cells.source = mains_temperatures.source and cells.site_id = mains_temperatures.site_id
    where column_name = 'mains_temp_f' and row_number = month
    union all
    select
        design.source,
        design.table_name,
        design.site_id,
        unnest([
            {
                'subject': 'radiation',
                'found': design.ghi_btu_ft2_yr,
                'expected': years.ghi_btu_ft2_yr,
                'tolerance': 0
            },
            { 'subject': 'degree days', 'found': design.hdd65_f_days, 'expected': years.hdd65_f_days, 'tolerance': 0 }
        ], recursive := true) as pair
    from handbook.simulated_years as design
    inner join handbook.simulated_years as years
        on design.source = years.source and design.site_id = years.site_id and design.year = years.year
    where design.table_name < years.table_name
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
