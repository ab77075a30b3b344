-- One row per printed ratio and dataset of its site, with ours by the same method.

with printed_values as (
    select
        site_id,
        source,
        table_name,
        system,
        method,
        solar_fraction,
        lcr_btu_dd_ft2 as printed
    from handbook.load_collector_ratios
),

ours as (
    select
        dataset_id,
        system,
        method,
        solar_fraction,
        lcr_btu_dd_ft2 as computed
    from main.load_collector_ratios
)

select
    printed_values.site_id,
    printed_values.source as handbook,
    printed_values.table_name,
    printed_values.system,
    printed_values.method,
    printed_values.solar_fraction,
    datasets.dataset_id,
    datasets.source,
    datasets.is_preferred,
    printed_values.printed,
    ours.computed,
    ours.computed - printed_values.printed as difference,
    ours.computed / nullif(printed_values.printed, 0) - 1 as relative_difference
from printed_values
left join main.datasets on printed_values.site_id = datasets.site_id
left join ours
    on
        datasets.dataset_id = ours.dataset_id
        and printed_values.system = ours.system
        and printed_values.method = ours.method
        and printed_values.solar_fraction = ours.solar_fraction
