-- Twelve months of degree days add up to the printed year. LASL and CSU add the printed numbers, so theirs must be
-- exact. The Alaska manual rounds all thirteen after converting them, which allows 13 halves.

with months as (
    select
        source,
        site_id,
        sum(hdd65_f_days) as total
    from handbook.monthly_climate
    group by source, site_id
    having count(hdd65_f_days) = 12
),

pairs as (
    select
        site_summaries.source,
        table_name,
        site_summaries.site_id,
        'sum of the months' as subject,
        total as found,
        hdd65_f_days as expected,
        if(site_summaries.source = 'alaska-1981', 6.5, 0) as tolerance
    from handbook.site_summaries
    inner join months on site_summaries.source = months.source and site_summaries.site_id = months.site_id
    -- Table 8-5 rests on other weather than Denver's worksheet.
    where table_name != 'table_8_5'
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
