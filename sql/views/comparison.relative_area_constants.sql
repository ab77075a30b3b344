-- One row per printed relative-area constant and dataset of its site.

with printed_values as (
    select
        site_id,
        source,
        table_name,
        system,
        unnest(['a', 'z', 'c1', 'c2']) as constant,
        unnest([a, z, c1, c2]) as printed
    from handbook.relative_area_constants
),

ours as (
    select
        dataset_id,
        system,
        unnest(['a', 'z', 'c1', 'c2']) as constant,
        unnest([a, z, c1, c2]) as computed
    from main.relative_area_constants
)

select
    printed_values.site_id,
    printed_values.source as handbook,
    printed_values.table_name,
    printed_values.system,
    printed_values.constant,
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
        and printed_values.constant = ours.constant
