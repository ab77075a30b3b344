-- Air and water temperatures have one warm season: no month from December to May stands above both its neighbours, and
-- none from June to November below both. The tolerance is 1 F, the rounding of two whole degrees.

with series as (
    select
        source,
        table_name,
        site_id,
        month,
        mains_temp_f as temp_f
    from handbook.mains_temperatures
    union all
    select
        source,
        temp_table_name as table_name,
        site_id,
        month,
        coalesce(temp_air_f, daytime_temp_f) as temp_f
    from handbook.monthly_climate
),

years as (
    select
        source,
        table_name,
        site_id,
        list(temp_f order by month) as temps
    from series
    group by source, table_name, site_id
),

months as (
    select
        source,
        table_name,
        site_id,
        month,
        temps[month] as found,
        temps[(month + 10) % 12 + 1] as earlier,
        temps[month % 12 + 1] as later,
        month between 6 and 11 as is_warm
    from years
    cross join range(1, 13) as calendar (month)  -- noqa: AL05
),

pairs as (
    select
        source,
        table_name,
        site_id,
        found,
        is_warm,
        'month ' || month as subject,
        if(is_warm, least(earlier, later), greatest(earlier, later)) as expected
    from months
    where earlier is not null and later is not null
)

select
    source,
    table_name,
    site_id,
    subject,
    found,
    expected
from pairs
where round(if(is_warm, expected - found, found - expected), 6) > 1
