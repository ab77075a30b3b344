-- One row per printed annual total of heating degree days and dataset of its site.

select
    printed_values.site_id,
    printed_values.source as handbook,
    printed_values.table_name,
    datasets.dataset_id,
    datasets.source,
    datasets.is_preferred,
    printed_values.hdd65_f_days as printed,
    ours.hdd65_f_days as computed,
    ours.hdd65_f_days - printed_values.hdd65_f_days as difference,
    ours.hdd65_f_days / nullif(printed_values.hdd65_f_days, 0) - 1 as relative_difference
from handbook.site_summaries as printed_values
left join main.datasets on printed_values.site_id = datasets.site_id
left join main.annual_climate as ours on datasets.dataset_id = ours.dataset_id
where printed_values.hdd65_f_days is not null
