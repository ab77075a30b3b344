-- Printed latitudes and elevations are those of the gazetteer's station. Whole degrees may be rounded or cut, so 1
-- degree. Table 8-5 gives tens of minutes for a city whose airport may be 30 km off, so 0.35. The Alaska manual gives
-- the station's own minutes, so 0.1. Stations in one town differ in height by up to 500 ft.

with pairs as (
    select
        source,
        table_name,
        printed.site_id,
        unnest([
            {
                'subject': 'latitude',
                'found': printed.latitude,
                'expected': sites.latitude,
                'tolerance': case when source like 'alaska%' then 0.1 when source = 'csu-1978' then 0.35 else 1 end
            },
            { 'subject': 'elevation', 'found': elevation_ft, 'expected': elevation_m / 0.3048, 'tolerance': 500 }
        ], recursive := true) as pair
    from handbook.site_summaries as printed
    inner join sites on printed.site_id = sites.site_id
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
