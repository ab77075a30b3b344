-- Table 19 is latitude minus declination, and Table F4's altitudes and azimuths follow from each month's noon altitude.
-- Angles are printed to 0.1 degree, so two roundings allow 0.1; the azimuth magnifies the noon altitude's, so 0.15.

with hours as (
    select
        *,
        radians(latitude) as phi,
        radians(15 * (12 - solar_hour)) as omega,
        radians(max(altitude_deg) filter (solar_hour = 12) over (partition by month) - 90 + latitude) as delta,
        'month ' || month || ', hour ' || solar_hour as label
    from handbook.clear_day_hours
),

pairs as (
    select
        source,
        table_name,
        null::varchar as site_id,
        unnest([
            {
                'subject': 'altitude, ' || label,
                'found': altitude_deg,
                'expected': degrees(asin(sin(phi) * sin(delta) + cos(phi) * cos(delta) * cos(omega))),
                'tolerance': 0.1
            },
            {
                'subject': 'azimuth, ' || label,
                'found': azimuth_from_south_deg,
                'expected': degrees(atan2(sin(omega), cos(omega) * sin(phi) - tan(delta) * cos(phi))),
                'tolerance': 0.15
            }
        ], recursive := true) as pair
    from hours
    union all
    select
        source,
        table_name,
        site_id,
        'month ' || month as subject,
        noon_zenith_deg as found,
        latitude - declination_deg as expected,
        0.1 as tolerance
    from handbook.noon_zenith_angles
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
