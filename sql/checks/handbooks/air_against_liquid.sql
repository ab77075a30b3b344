-- Table 8-5's air constants follow its liquid ones: A is 0.94 and Z 0.81 of the liquid value, c1 is 0.01 and c2 0.03
-- above it. These are regularities and not identities, so each tolerance is the scatter of the table's other rows,
-- rounded up.

with liquid as (
    select * from handbook.relative_area_constants
    where system = 'liquid'
),

pairs as (
    select
        air.source,
        air.table_name,
        air.site_id,
        unnest([
            { 'subject': 'a', 'found': air.a, 'expected': 0.94 * liquid.a, 'tolerance': 0.001 + 0.015 * liquid.a },
            { 'subject': 'z', 'found': air.z, 'expected': 0.81 * liquid.z, 'tolerance': 0.03 * liquid.z },
            {
                'subject': 'c1 and c2',
                'found': air.c1 + air.c2,
                'expected': liquid.c1 + liquid.c2 + 0.04,
                'tolerance': 0.025
            }
        ], recursive := true) as pair
    from handbook.relative_area_constants as air
    inner join liquid
        on air.source = liquid.source and air.table_name = liquid.table_name and air.site_id = liquid.site_id
    where air.system = 'air'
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
