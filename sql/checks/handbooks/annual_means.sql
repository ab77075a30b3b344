-- Each annual row of Alaska's Appendix B is the mean of its months. The book weights by days, except in Kotzebue's and
-- Nome's tables and for horizontal radiation outside Matanuska. The walls come from totals rounded to 100 Btu/ft2, and
-- 13 halves of that in 365 days are 1.8 a day. Horizontal radiation is printed to 1 at the coarsest, and temperature to
-- a whole degree Celsius, so 0.9 F.

with cells as (
    select
        source,
        table_name,
        site_id,
        column_name,
        row_number,
        clean_value,
        table_name in ('table_b10', 'table_b14') or (column_name = 'horizontal' and table_name != 'table_b12')
            as is_plain,
        if(is_plain, 1, day(last_day(make_date(2001, least(row_number, 12), 1)))) as weight
    from handbook.cells
    where table_name like 'table_b%' and column_name not in ('month', 'hdd65_f_days')
),

pairs as (
    select
        source,
        table_name,
        site_id,
        column_name as subject,
        sum(clean_value * weight) filter (row_number <= 12) / sum(weight) filter (row_number <= 12) as found,
        max(clean_value) filter (row_number = 13) as expected,
        case column_name when 'horizontal' then 1 when 'temp_air_f' then 0.9 else 1.8 end as tolerance
    from cells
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
