-- Table F2's hours over the hours of daylight give Table F1's percentage. The two need not cover the same years, and a
-- monthly mean of sunshine moves by up to 5 points between periods.

with months as (
    select
        source,
        'table_f1' as table_name,
        sunshine.site_id,
        month,
        sunshine_percent as found,
        radians(23.45) * sin(2 * pi() * (284 + dayofyear(make_date(2001, month, 15))) / 365) as delta,
        (sin(radians(-50 / 60)) - sin(radians(latitude)) * sin(delta)) / cos(radians(latitude)) / cos(delta) as cosine,
        100 * sunshine_h / day(last_day(make_date(2001, month, 1)))
        / (24 / pi() * acos(greatest(-1, least(1, cosine)))) as expected
    from handbook.sunshine
    inner join sites on sunshine.site_id = sites.site_id
)

select
    source,
    table_name,
    site_id,
    'months ' || string_agg(month, ', ' order by month) as subject,
    arg_max(found, abs(found - expected)) as found,
    arg_max(expected, abs(found - expected)) as expected
from months
where abs(found - expected) > 5
group by source, table_name, site_id
