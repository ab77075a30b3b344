-- Appendix B was converted from whole degrees Celsius, whole Celsius degree days and monthly wall totals in hundreds of
-- Btu/ft2, so a sound cell lies on one of those steps, within one unit of its last digit (half a unit for degree days).
-- Kotzebue's and Nome's tables were made another way.

with cells as (
    select
        source,
        table_name,
        site_id,
        column_name,
        row_number as month,
        clean_value,
        if(column_name = 'temp_air_f', 32, 0) as origin,
        if(column_name in ('temp_air_f', 'hdd65_f_days'), 1.8, 100 / day(last_day(make_date(2001, month, 1)))) as step
    from handbook.cells
    where
        table_name like 'table_b%' and table_name not in ('table_b10', 'table_b14')
        and row_number <= 12 and column_name not in ('month', 'horizontal')
),

pairs as (
    select
        source,
        table_name,
        site_id,
        column_name || ', month ' || month as subject,
        clean_value as found,
        origin + step * round((clean_value - origin) / step) as expected,
        if(column_name = 'hdd65_f_days', 0.5, 0.1) as tolerance
    from cells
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
