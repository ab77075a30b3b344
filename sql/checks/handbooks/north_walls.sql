-- A north wall in Alaska gets at least as much in July as in May, when the sun is lower, and in June either nothing or
-- more than 50 Btu/ft2 a day. The second catches columns printed in thousands of Btu a month, which stay under 10.

with walls as (
    select
        source,
        table_name,
        site_id,
        max(poa_btu_ft2_day) filter (month = 5) as may,
        max(poa_btu_ft2_day) filter (month = 6) as june,
        max(poa_btu_ft2_day) filter (month = 7) as july
    from handbook.tilted_radiation
    where surface = 'wall_north'
    group by source, table_name, site_id
),

pairs as (
    select
        source,
        table_name,
        site_id,
        'July against May' as subject,
        july as found,
        may as expected
    from walls
    union all
    select
        source,
        table_name,
        site_id,
        'scale of June' as subject,
        nullif(june, 0) as found,
        50 as expected
    from walls
)

select
    source,
    table_name,
    site_id,
    subject,
    found,
    expected
from pairs
where found < expected
