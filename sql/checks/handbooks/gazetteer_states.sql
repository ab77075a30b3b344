-- A printed state or province is exactly the gazetteer's.

with pairs as (
    select
        source,
        table_name,
        cells.site_id,
        'state' as subject,
        clean_text as found,
        region as expected
    from handbook.cells
    inner join sites on cells.site_id = sites.site_id
    where column_name = 'region'
)

select
    source,
    table_name,
    site_id,
    subject,
    found,
    expected
from pairs
where found != expected
