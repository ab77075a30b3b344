-- In Table 8-5, c2 is nearly a straight line in c1 for each system, and hot water's Z over its A is one in the degree
-- days. The lines are fitted to the table, and each tolerance is the scatter of its other rows, rounded up.

with lines as (
    select * from (
        values ('liquid', -1.072, 2.575, 0.025), ('air', -0.764, 2.0, 0.03), ('dhw', -0.749, 2.0, 0.01)
    ) as fitted (system, intercept, slope, scatter)  -- noqa: AL05
),

pairs as (
    select
        source,
        table_name,
        site_id,
        relative_area_constants.system || ' c2 against c1' as subject,
        c2 as found,
        intercept + slope * c1 as expected,
        scatter as tolerance
    from handbook.relative_area_constants
    inner join lines on relative_area_constants.system = lines.system
    union all
    select
        relative_area_constants.source,
        relative_area_constants.table_name,
        relative_area_constants.site_id,
        'dhw z against a' as subject,
        z as found,
        a * (0.053 + 3.4e-6 * hdd65_f_days) as expected,
        0.008 * a as tolerance
    from handbook.relative_area_constants
    inner join handbook.site_summaries
        on
            relative_area_constants.source = site_summaries.source
            and relative_area_constants.table_name = site_summaries.table_name
            and relative_area_constants.site_id = site_summaries.site_id
    where system = 'dhw'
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
