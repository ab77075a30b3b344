-- LASL's delivered energy is load-collector ratio x degree days x solar fraction. The tolerance is half a unit of the
-- ratio carried through, plus the energy's own rounding to 0.001 million Btu.

with pairs as (
    select
        energy.source,
        energy.table_name,
        energy.site_id,
        'fraction ' || energy.solar_fraction as subject,
        delivered_mmbtu_ft2_yr as found,
        lcr_btu_dd_ft2 * hdd65_f_days * energy.solar_fraction / 1e6 as expected,
        0.0005 + 0.5 * hdd65_f_days * energy.solar_fraction / 1e6 as tolerance
    from handbook.delivered_energy as energy
    inner join handbook.load_collector_ratios as ratios
        on
            energy.source = ratios.source
            and energy.site_id = ratios.site_id
            and energy.solar_fraction = ratios.solar_fraction
    inner join handbook.site_summaries as summaries
        on energy.source = summaries.source and energy.site_id = summaries.site_id
    where ratios.table_name = 'ratios_18_cities' and summaries.table_name = 'ratios_18_cities'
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
