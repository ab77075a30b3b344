-- The degree days of a month that has every day are the sum of its days'.

with whole_months as (
    select
        dataset_id,
        year(date) as year,
        month(date) as month,
        sum(hdd65_f_days) as hdd65_f_days
    from daily_weather
    group by all
    having count(hdd65_f_days) = day(last_day(min(date)))
)

select
    whole_months.dataset_id,
    whole_months.year,
    whole_months.month
from whole_months
left join monthly_weather
    on
        whole_months.dataset_id = monthly_weather.dataset_id
        and whole_months.year = monthly_weather.year
        and whole_months.month = monthly_weather.month
where abs(whole_months.hdd65_f_days - coalesce(monthly_weather.hdd65_f_days, -1)) > 1e-6
