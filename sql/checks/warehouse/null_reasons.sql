-- A constant is there or has a reason, never both and never neither.

select
    'load_collector_ratios' as table_name,
    dataset_id,
    system
from load_collector_ratios
where (lcr_btu_dd_ft2 is null) = (null_reason is null)
union all
select
    'relative_area_constants' as table_name,
    dataset_id,
    system
from relative_area_constants
where (a + z + c1 + c2 is null) = (null_reason is null)
