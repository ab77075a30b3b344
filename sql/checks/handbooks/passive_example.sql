-- Each column of Tables 21 and 22 follows from those before it. The book often cuts digits off, so each may miss by one
-- unit of its last.

with pairs as (
    select
        source,
        'table_21' as table_name,
        site_id,
        unnest([
            {
                'subject': 'product, month ' || month,
                'found': total_factor,
                'expected': orientation_factor * reflectance_factor * overhang_factor * transmittance_factor,
                'tolerance': 0.001
            },
            {
                'subject': 'absorbed, month ' || month,
                'found': absorbed_btu_ft2,
                'expected': incident_btu_ft2 * total_factor,
                'tolerance': 1
            }
        ], recursive := true) as pair
    from handbook.passive_months
    union all
    select
        source,
        'table_22' as table_name,
        site_id,
        unnest([
            {
                'subject': 'S/DD, month ' || month,
                'found': absorbed_btu_dd_ft2,
                'expected': absorbed_btu_ft2 / hdd65_f_days,
                'tolerance': 0.1
            },
            {
                'subject': 'auxiliary, month ' || month,
                'found': auxiliary_mmbtu,
                'expected': (1 - solar_savings_fraction) * hdd65_f_days * 4788 / 1e6,
                'tolerance': 0.001
            }
        ], recursive := true) as pair
    from handbook.passive_months
    union all
    select
        source,
        table_name,
        site_id,
        'S, row ' || row_number as subject,
        clean_value as found,
        lag(clean_value) over (partition by row_number order by table_name) as expected,
        0 as tolerance
    from handbook.cells
    where column_name = 'absorbed_btu_ft2'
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
