-- A month has at least (65 F - its mean temperature) degree days a day, and below 55 F, where hardly a day passes 65 F,
-- no more. The tolerance is the rounding of the temperature: 0.9 F for whole degrees Celsius, which is the coarsest
-- printed, plus 0.05 for that of the degree days.

with months as (
    select
        source,
        hdd_table_name as table_name,
        site_id,
        month,
        temp_air_f,
        hdd65_f_days / day(last_day(make_date(2001, month, 1))) as found,
        65 - temp_air_f as expected
    from handbook.monthly_climate
)

select
    source,
    table_name,
    site_id,
    'months ' || string_agg(month, ', ' order by month) as subject,
    arg_max(found, abs(found - expected)) as found,
    arg_max(expected, abs(found - expected)) as expected
from months
where round(expected - found, 6) > 0.95 or (temp_air_f < 55 and round(found - expected, 6) > 0.95)
group by source, table_name, site_id
