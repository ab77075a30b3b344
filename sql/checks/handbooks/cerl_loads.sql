-- CERL's chiller heat is the cooling load over 0.65, and its total is that plus the heating load. The tolerances, in
-- million Btu, add up half a unit of each number's last digit; Table 1 prints its heating loads one digit finer. Tilted
-- radiation follows Equation 3, an empirical fit, within 5%.

with latitudes as (
    select
        site_id,
        latitude
    from handbook.site_summaries
    where source = 'cerl-e91'
),

pairs as (
    select
        source,
        table_name,
        building_loads.site_id,
        unnest([
            {
                'subject': 'chiller heat',
                'found': cooling_heat_mmbtu,
                'expected': cooling_load_mmbtu / 0.65,
                'tolerance': 12.7
            },
            {
                'subject': 'total load',
                'found': total_load_mmbtu,
                'expected': heating_load_mmbtu + cooling_heat_mmbtu,
                'tolerance': if(table_name = 'table_1', 6, 10.5)
            },
            {
                'subject': 'tilted radiation',
                'found': poa_btu_ft2_yr,
                'expected': ghi_btu_ft2_yr / cos(radians(latitude - 8)),
                'tolerance': 0.05 * poa_btu_ft2_yr
            }
        ], recursive := true) as pair
    from handbook.building_loads
    inner join latitudes on building_loads.site_id = latitudes.site_id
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
