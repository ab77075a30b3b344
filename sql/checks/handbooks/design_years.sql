-- A design year is a city's most average one, so its degree days are near the long-term mean. Single years at Fresno
-- lie within 25% of that mean; milder Phoenix varies more, so 30%.

with pairs as (
    select
        years.source,
        years.table_name,
        years.site_id,
        'degree days of ' || year as subject,
        years.hdd65_f_days as found,
        means.hdd65_f_days as expected,
        0.3 * expected as tolerance
    from handbook.simulated_years as years
    inner join handbook.site_summaries as means on years.source = means.source and years.site_id = means.site_id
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
