-- LASL's tilted table is its formula applied to its horizontal table, at the printed latitude. Both tables drop
-- fractions of a Btu and the formula multiplies by up to 3.2, so they agree within 4 Btu/ft2. A row that follows a
-- neighbouring latitude is one hit, and its cells are then held to that latitude.

with latitudes as (
    select
        site_id,
        latitude as printed,
        latitude + unnest([-1, 0, 1]) as tried
    from handbook.site_summaries
    where table_name = 'ratios_18_cities'
),

trials as (
    select
        tilted_radiation.source,
        table_name,
        tilted_radiation.site_id,
        tilted_radiation.month,
        printed,
        tried,
        poa_btu_ft2_month as found,
        1.025 * ghi_btu_ft2_month / cos(radians(tried - 23.45 * cos(radians(30 * tilted_radiation.month - 187))))
        - 8200 as expected,
        median(abs(found - expected)) over (partition by tilted_radiation.site_id, tried) as typical_miss
    from handbook.tilted_radiation
    inner join handbook.monthly_climate
        on
            tilted_radiation.source = monthly_climate.source
            and tilted_radiation.site_id = monthly_climate.site_id
            and tilted_radiation.month = monthly_climate.month
    inner join latitudes on tilted_radiation.site_id = latitudes.site_id
    where tilted_radiation.source = 'lasl-1976'
),

best as (
    select * from trials
    qualify typical_miss = min(typical_miss) over (partition by site_id)
),

pairs as (
    select
        source,
        table_name,
        site_id,
        unnest([
            { 'subject': 'month ' || month, 'found': found, 'expected': expected, 'tolerance': 4 },
            { 'subject': 'latitude of the row', 'found': tried, 'expected': printed, 'tolerance': 0 }
        ], recursive := true) as pair
    from best
)

select distinct
    source,
    table_name,
    site_id,
    subject,
    found,
    expected
from pairs
where round(abs(found - expected), 6) > tolerance
