-- Twilight and sunlight add up to Table 1's total, within the 0.015 that three roundings to 0.01 allow.

with pairs as (
    select
        source,
        table_name,
        null::varchar as site_id,
        'latitude ' || latitude::integer as subject,
        twilight_percent + sunlight_percent as found,
        total_percent as expected,
        0.015 as tolerance
    from handbook.daylight_shares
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
