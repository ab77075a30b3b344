-- CERL repeats each value in SI, in brackets, in its cell or the one below. It converts with 1.05 or 1.055 kJ/Btu and
-- often cuts the result, so the two agree within 0.5% plus one unit of the bracket's last digit.

with cells as (
    select
        source,
        table_name,
        site_id,
        row_number,
        abs(clean_value) as printed,
        scanned || coalesce(lead(scanned) over (partition by table_name, column_name order by row_number), '')
            as both_rows,
        replace(regexp_extract(both_rows, '\([ ~-]*([\d.,]+)\)', 1), ',', '.') as bracket
    from handbook.cells
    where source = 'cerl-e91' and site_id is not null
),

pairs as (
    select
        source,
        table_name,
        site_id,
        'row ' || row_number as subject,
        try_cast(bracket as double) as found,
        printed * if(row_number in (4, 5) and table_name = 'table_1' or row_number = 2, 11.357, 1.055) as expected,
        0.005 * expected + 10 ** -length(split_part(bracket, '.', 2)) as tolerance
    from cells
    -- The rows above are years and angles.
    where row_number >= if(table_name = 'table_1', 4, 2)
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
