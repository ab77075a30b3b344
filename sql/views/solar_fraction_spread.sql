-- One row per dataset of several years, system and long-term solar fraction.

select
    dataset_id,
    site_id,
    source,
    system,
    solar_fraction,
    count(year_solar_fraction)::integer as years,
    avg(year_solar_fraction) as mean_solar_fraction,
    stddev_samp(year_solar_fraction) as std_solar_fraction,
    min(year_solar_fraction) as min_solar_fraction,
    max(year_solar_fraction) as max_solar_fraction,
    max(year) filter (is_design_year) as design_year,
    string_agg(year, ', ' order by year) filter (null_reason is not null) as years_left_out
from simulated_years
group by dataset_id, site_id, source, system, solar_fraction
