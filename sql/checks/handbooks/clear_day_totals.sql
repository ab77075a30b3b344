-- Table F4's daily totals are noon plus twice each morning hour. Each hour's value is rounded, and the total to an even
-- number, which allows half a Btu/ft2 for each hour and 1 more.

with hours as (
    unpivot handbook.clear_day_hours on columns('_btu_ft2$') into name surface value btu
),

days as (
    unpivot handbook.clear_days on columns('_btu_ft2$') into name surface value total
),

sums as (
    select
        month,
        surface,
        sum(if(solar_hour = 12, 1, 2) * btu) as summed,
        2 * count(*) - 1 as hours_counted
    from hours
    group by month, surface
),

sunlit as (
    select
        month,
        2 * count(*) - 1 as hours_counted
    from handbook.clear_day_hours
    group by month
),

pairs as (
    select
        source,
        table_name,
        null::varchar as site_id,
        days.surface || ', month ' || days.month as subject,
        summed as found,
        total as expected,
        1 + sums.hours_counted / 2 as tolerance
    from days
    inner join sums on days.month = sums.month and days.surface = sums.surface
    -- A column with a lost hour has no sum.
    inner join sunlit on days.month = sunlit.month and sums.hours_counted = sunlit.hours_counted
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
