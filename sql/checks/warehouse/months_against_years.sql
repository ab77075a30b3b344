-- Every dataset has twelve months, and they add up to its year.

with from_months as (
    select
        dataset_id,
        count(*) as months,
        if(count(hdd65_f_days) = 12, sum(hdd65_f_days), null) as hdd65_f_days,
        if(count(ghi_kwh_m2_day) = 12, weighted_avg(ghi_kwh_m2_day, day(last_day(make_date(2001, month, 1)))), null)
            as ghi_kwh_m2_day
    from monthly_climate
    group by dataset_id
)

select
    datasets.dataset_id,
    from_months.months,
    from_months.hdd65_f_days as summed_f_days,
    annual_climate.hdd65_f_days as annual_f_days
from datasets
left join from_months on datasets.dataset_id = from_months.dataset_id
left join annual_climate on datasets.dataset_id = annual_climate.dataset_id
where
    from_months.months is distinct from 12
    or abs(coalesce(from_months.hdd65_f_days, -1) - coalesce(annual_climate.hdd65_f_days, -1)) > 1e-6
    or abs(coalesce(from_months.ghi_kwh_m2_day, -1) - coalesce(annual_climate.ghi_kwh_m2_day, -1)) > 1e-6
