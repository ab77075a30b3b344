-- The last row of LASL's Fresno years is the mean of the twelve above it, within one unit of the last printed digit.

with pairs as (
    select
        source,
        table_name,
        site_id,
        column_name as subject,
        avg(clean_value) filter (row_number <= 12) as found,
        max(clean_value) filter (row_number = 13) as expected,
        if(column_name = 'solar_percent', 0.01, 1) as tolerance
    from handbook.cells
    where table_name = 'fresno_years'
    group by source, table_name, site_id, column_name
    having count(clean_value) = 13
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
