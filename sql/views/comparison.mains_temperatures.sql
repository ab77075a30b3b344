-- One row per printed month of water temperature and dataset of its site. The book's is water at its source,
-- and ours is water at the tap.

with printed_values as (
    select
        site_id,
        source,
        table_name,
        month,
        mains_temp_f as printed
    from handbook.mains_temperatures
),

ours as (
    select
        dataset_id,
        month,
        mains_temp_c * 1.8 + 32 as computed
    from main.monthly_climate
)

select
    printed_values.site_id,
    printed_values.source as handbook,
    printed_values.table_name,
    printed_values.month,
    datasets.dataset_id,
    datasets.source,
    datasets.is_preferred,
    printed_values.printed,
    ours.computed,
    ours.computed - printed_values.printed as difference
from printed_values
left join main.datasets on printed_values.site_id = datasets.site_id
left join ours
    on
        datasets.dataset_id = ours.dataset_id
        and printed_values.month = ours.month
