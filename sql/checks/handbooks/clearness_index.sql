-- Radiation over its clearness index is the radiation outside the atmosphere, here with the solar constant of the time,
-- 442 Btu/(h ft2). The book does not say which day stands for a month, so any from the 10th to the 20th passes, with
-- 1.5% more for its astronomy and rounding, or 10 Btu/ft2, which is a quarter degree of declination in winter. Where no
-- index is printed, a month still gets no more than the top of the atmosphere on its best day.

with days as (
    select
        site_id,
        month,
        day,
        radians(latitude) as phi,
        2 * pi() * dayofyear(make_date(2001, month, day)) / 365 as season,
        radians(23.45) * sin(season + 2 * pi() * 284 / 365) as delta,
        acos(greatest(-1, least(1, -tan(phi) * tan(delta)))) as sunset,
        442 * 24 / pi() * (1 + 0.033 * cos(season))
        * (cos(phi) * cos(delta) * sin(sunset) + sunset * sin(phi) * sin(delta)) as outside
    from sites
    cross join range(1, 13) as months (month)  -- noqa: AL05
    cross join (values (1), (10), (20), (28)) as days (day)  -- noqa: AL05
    where site_id in (select site_id from handbook.monthly_climate)
),

limits as (
    select
        site_id,
        month,
        min(outside) filter (day in (10, 20)) as lowest,
        max(outside) filter (day in (10, 20)) as highest,
        max(outside) as best_day
    from days
    group by site_id, month
),

pairs as (
    select
        source,
        ghi_table_name as table_name,
        monthly_climate.site_id,
        'month ' || monthly_climate.month as subject,
        ghi_btu_ft2_day / coalesce(clearness_index, 1) as found,
        if(clearness_index is null, least(found, best_day), least(greatest(found, lowest), highest)) as expected,
        greatest(0.015 * expected, 10) as tolerance
    from handbook.monthly_climate
    inner join limits on monthly_climate.site_id = limits.site_id and monthly_climate.month = limits.month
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
