-- Table 10's hot-water case, facing south at the latitude, is Table 5's, within the 0.0055 that their roundings allow.

with base as (
    select * from handbook.tilt_study
    where load = 'hot_water' and azimuth_from_south_deg = 0
    qualify tilt_deg = max(tilt_deg) over (partition by site_id)
),

pairs as (
    select
        base.source,
        base.table_name,
        base.site_id,
        'against table_5' as subject,
        base.solar_fraction as found,
        fractions.solar_fraction as expected,
        0.0055 as tolerance
    from base
    inner join handbook.hot_water_fractions as fractions
        on base.source = fractions.source and base.site_id = fractions.site_id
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
