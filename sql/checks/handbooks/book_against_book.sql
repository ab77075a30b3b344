-- Two tables give a place about the same annual degree days. They rest on different decades, which moves a mild city's
-- total by up to 15%. More than that means another station or a wrong cell.

with pairs as (
    select
        one.source,
        one.table_name,
        one.site_id,
        'degree days against ' || other.table_name as subject,
        one.hdd65_f_days as found,
        other.hdd65_f_days as expected,
        0.15 * least(found, expected) as tolerance
    from handbook.site_summaries as one
    inner join handbook.site_summaries as other on one.site_id = other.site_id
    where one.table_name < other.table_name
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
