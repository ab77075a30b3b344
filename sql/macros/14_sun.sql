-- The sun's declination in radians, at noon in Greenwich on a date, by Meeus's low-accuracy series.
create macro _declination(on_date) as
asin(sin(radians(23.4393)) * sin(radians(
    280.46077 + 0.98564736 * (on_date - date '2000-01-01')
    + 1.914602 * sin(_anomaly(on_date)) + 0.019993 * sin(2 * _anomaly(on_date))
)));

-- The sun's altitude without refraction. Angles in radians.
create macro _altitude(latitude, declination, hour_angle) as
asin(least(1, greatest(-1, sin(latitude) * sin(declination) + cos(latitude) * cos(declination) * cos(hour_angle))));

-- The sun's azimuth, clockwise from north. Angles in radians.
create macro _sun_azimuth(latitude, declination, hour_angle) as
pi() + atan2(
    cos(declination) * sin(hour_angle),
    sin(latitude) * cos(declination) * cos(hour_angle) - cos(latitude) * sin(declination)
);

-- Hours from sunrise to sunset, when the sun's centre is 50 minutes of arc below the horizon. Angles in radians.
create macro _daylight_h(latitude, declination) as
24 / pi() * acos(least(1, greatest(
    -1, (sin(radians(-50 / 60)) - sin(latitude) * sin(declination)) / (cos(latitude) * cos(declination))
)));

-- Day length, declination and noon altitude on one day of each month, at a site, a dataset or a latitude. l_minus_d_deg
-- is the Alaska manual's mid-month latitude less declination, by which its charts are read.
create macro day_length(place, day_of_month := 15) as table
    with _given as (
        select
            located._latitude,
            _given_within(day_of_month, 'day_of_month', 1, 28)::integer as _day
        from _latitude_of(place) as located
    ),

    _days as (
        select
            _given._latitude,
            calendar.month::integer as month,
            _declination(make_date(2001, calendar.month, _given._day)) as declination
        from _given
        cross join range(1, 13) as calendar (month)
    )

    select
        _days.month,
        _daylight_h(radians(_days._latitude), _days.declination) as day_length_h,
        degrees(_days.declination) as declination_deg,
        90 - abs(_days._latitude - degrees(_days.declination)) as noon_altitude_deg,
        -- The cosine that Table 19 follows, mirrored south of the equator.
        case when _days._latitude < 0 then -1 else 1 end
        * (_days._latitude - 23.3 * cos(radians(30 * _days.month - 187))) as l_minus_d_deg
    from _days
    order by _days.month;

-- The sun's altitude and azimuth (clockwise from north) through one day of each month, in solar time, at a site, a
-- dataset or a latitude. The altitude has no refraction, and is negative at night.
create macro sun_path(place, day_of_month := 21, step_minutes := 60) as table
    with _given as (
        select
            radians(located._latitude) as _latitude,
            _given_within(day_of_month, 'day_of_month', 1, 28)::integer as _day,
            _given_within(step_minutes, 'step_minutes', 1, 720)::integer as _step
        from _latitude_of(place) as located
    ),

    _moments as (
        select
            _given._latitude,
            calendar.month::integer as month,
            clock.minute / 60 as solar_hour,
            radians(clock.minute / 4 - 180) as hour_angle,
            _declination(make_date(2001, calendar.month, _given._day)) as declination
        from _given
        cross join range(1, 13) as calendar (month)
        cross join range(1440) as clock (minute)
        where (clock.minute - 720) % _given._step = 0
    )

    select
        _moments.month,
        _moments.solar_hour,
        degrees(_altitude(_moments._latitude, _moments.declination, _moments.hour_angle)) as solar_altitude_deg,
        degrees(_sun_azimuth(_moments._latitude, _moments.declination, _moments.hour_angle)) as solar_azimuth_deg
    from _moments
    order by _moments.month, _moments.solar_hour;

-- As clear_day_hours, but a NULL tilt is the latitude and a NULL azimuth faces the equator.
create macro _clear_hours(place, tilt_deg, azimuth_deg, albedo) as table
    with _given as (
        select
            radians(located._latitude) as _latitude,
            radians(coalesce(_within(tilt_deg, 'tilt_deg', 0, 180), abs(located._latitude))) as _tilt,
            radians(
                coalesce(
                    _within(azimuth_deg, 'azimuth_deg', 0, 360), case when located._latitude < 0 then 0 else 180 end
                )
            ) as _azimuth,
            _given_within(albedo, 'albedo', 0, 1) as _albedo
        from _latitude_of(place) as located
    ),

    _days as (
        select
            _given.*,
            calendar.month::integer as month,
            -- The coefficients follow northern seasons, so the south takes those of six months later.
            case when _given._latitude < 0 then (calendar.month + 5) % 12 + 1 else calendar.month end as season,
            radians(list_extract(
                [-20, -10, 0, 11.6, 20, 23.45, 20.6, 12.3, 0, -10.5, -19.8, -23.45], calendar.month
            )) as declination
        from _given
        cross join range(1, 13) as calendar (month)
    ),

    _hours as (
        select
            _days.*,
            clock.hour::integer as solar_hour,
            _altitude(_days._latitude, _days.declination, radians(15 * clock.hour - 180)) as altitude,
            _sun_azimuth(_days._latitude, _days.declination, radians(15 * clock.hour - 180)) as azimuth,
            list_extract([390, 385, 376, 360, 350, 345, 344, 351, 365, 378, 387, 391], _days.season)
            * _nearness(make_date(2001, _days.month, 21)) / _nearness(make_date(2001, _days.season, 21)) as a,
            list_extract([142, 144, 156, 180, 196, 205, 207, 201, 177, 160, 149, 142], _days.season) / 1000 as b,
            list_extract([58, 60, 71, 97, 121, 134, 136, 122, 92, 73, 63, 57], _days.season) / 1000 as c
        from _days
        cross join range(24) as clock (hour)
    ),

    _beams as (
        select
            _hours.*,
            case when _hours.altitude > 0 then _hours.a * exp(-_hours.b / sin(_hours.altitude)) else 0 end as dni,
            greatest(sin(_hours.altitude), 0) + _hours.c as ghi_over_dni
        from _hours
    )

    select
        _beams._latitude,
        _beams.month,
        _beams.solar_hour,
        degrees(_beams.altitude) as solar_altitude_deg,
        degrees(_beams.azimuth) as solar_azimuth_deg,
        _beams.dni as dni_btu_ft2,
        _beams.dni * _beams.ghi_over_dni as ghi_btu_ft2,
        _beams.dni * (
            _facing(pi() / 2 - _beams.altitude, _beams.azimuth, _beams._tilt, _beams._azimuth)
            + _beams.c * (1 + cos(_beams._tilt)) / 2
            + _beams.ghi_over_dni * _beams._albedo * (1 - cos(_beams._tilt)) / 2
        ) as poa_btu_ft2
    from _beams;

-- ASHRAE's 1972 clear day in each solar hour of the 21st of each month, at a site, a dataset or a latitude: direct
-- normal, horizontal, and on a surface whose azimuth is clockwise from north.
create macro clear_day_hours(place, tilt_deg, azimuth_deg, albedo := 0) as table
    select
        hours.month,
        hours.solar_hour,
        hours.solar_altitude_deg,
        hours.solar_azimuth_deg,
        hours.dni_btu_ft2,
        hours.ghi_btu_ft2,
        hours.poa_btu_ft2
    from _clear_hours(place, _not_null(tilt_deg, 'tilt_deg'), _not_null(azimuth_deg, 'azimuth_deg'), albedo) as hours
    order by hours.month, hours.solar_hour;

-- The daily totals of clear_day_hours, by month.
create macro clear_day_radiation(place, tilt_deg, azimuth_deg, albedo := 0) as table
    select
        hours.month,
        sum(hours.dni_btu_ft2) as dni_btu_ft2_day,
        sum(hours.ghi_btu_ft2) as ghi_btu_ft2_day,
        sum(hours.poa_btu_ft2) as poa_btu_ft2_day
    from _clear_hours(place, _not_null(tilt_deg, 'tilt_deg'), _not_null(azimuth_deg, 'azimuth_deg'), albedo) as hours
    group by hours.month
    order by hours.month;
