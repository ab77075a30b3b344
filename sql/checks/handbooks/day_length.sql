-- Table F5 is the time that the sun's centre spends above -50 minutes of arc on the 15th. The book does not give its
-- year or hour, so the declination may be off by half a degree, about a day's change; and the print is rounded to a
-- minute.

with trials as (
    select
        source,
        table_name,
        latitude,
        month,
        day_length_h,
        dayofyear(make_date(2001, month, 15)) as day,
        radians(279.4 + 0.98565 * day + 1.915 * sin(radians(0.9856 * (day - 3)))) as longitude,
        asin(sin(radians(23.44)) * sin(longitude)) + radians(shift) as delta,
        (sin(radians(-50 / 60)) - sin(radians(latitude)) * sin(delta)) / cos(radians(latitude)) / cos(delta) as cosine,
        24 / pi() * acos(greatest(-1, least(1, cosine))) as hours
    from handbook.day_lengths
    cross join (values (-0.5), (0.5)) as shifts (shift)  -- noqa: AL05
),

pairs as (
    select
        source,
        table_name,
        null::varchar as site_id,
        'latitude ' || latitude::integer || ', month ' || month as subject,
        day_length_h as found,
        least(greatest(day_length_h, min(hours)), max(hours)) as expected,
        1 / 60 as tolerance
    from trials
    where day_length_h is not null
    group by source, table_name, latitude, month, day_length_h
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
