-- The Alaska manual's f-chart runs add up to their annual rows, within 13 halves of the last printed digit. The annual
-- solar fraction is the months' mean by load, within 0.001 for the two roundings.

with months as (
    select
        source,
        table_name,
        site_id,
        sum(incident_mmbtu) as incident_mmbtu,
        sum(space_load_mmbtu) as space_load_mmbtu,
        sum(hot_water_load_mmbtu) as hot_water_load_mmbtu,
        sum(hdd65_f_days) as hdd65_f_days,
        weighted_avg(solar_fraction, space_load_mmbtu + hot_water_load_mmbtu) as solar_fraction
    from handbook.fchart_months
    group by source, table_name, site_id
),

pairs as (
    select
        months.source,
        months.table_name,
        months.site_id,
        unnest([
            {
                'subject': 'radiation',
                'found': months.incident_mmbtu,
                'expected': years.incident_mmbtu,
                'tolerance': 0.065
            },
            {
                'subject': 'space load',
                'found': months.space_load_mmbtu,
                'expected': years.space_load_mmbtu,
                'tolerance': 0.065
            },
            {
                'subject': 'hot-water load',
                'found': months.hot_water_load_mmbtu,
                'expected': years.hot_water_load_mmbtu,
                'tolerance': 0.065
            },
            {
                'subject': 'degree days',
                'found': months.hdd65_f_days,
                'expected': years.hdd65_f_days,
                'tolerance': 6.5
            },
            {
                'subject': 'solar fraction',
                'found': months.solar_fraction,
                'expected': years.solar_fraction,
                'tolerance': 0.001
            }
        ], recursive := true) as pair
    from months
    inner join handbook.fchart_years as years
        on months.source = years.source and months.table_name = years.table_name and months.site_id = years.site_id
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
