-- Every site has its row of constants and, if it has datasets, prefers exactly one. Every dataset has a file.

select
    site_id,
    'no row in city_constants' as fault
from sites
anti join city_constants on sites.site_id = city_constants.site_id
union all
select
    site_id,
    'not exactly one preferred dataset' as fault
from datasets
group by site_id
having count(*) filter (is_preferred) != 1
union all
select
    site_id,
    'no file for ' || dataset_id as fault
from datasets
anti join source_files on datasets.dataset_id = source_files.dataset_id
