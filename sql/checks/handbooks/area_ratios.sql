-- A better collector saves more area the colder the winter. LASL lists its six cities from mild to cold, so no area
-- ratio exceeds the one above it by more than the rounding of the two, 0.01.

with pairs as (
    select
        source,
        table_name,
        site_id,
        column_name as subject,
        clean_value as found,
        lag(clean_value) over (partition by table_name, column_name order by row_number) as expected
    from handbook.cells
    where table_name in ('double_glazing', 'selective_surface')
)

select
    source,
    table_name,
    site_id,
    subject,
    found,
    expected
from pairs
where round(found - expected, 6) > 0.01
