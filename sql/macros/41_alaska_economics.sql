-- What 1 a year is worth today, if it is paid at each year's end and grows by a rate from the second year on.
create macro _series_worth(years, discount_rate, growth_rate) as
case
    when abs(discount_rate - growth_rate) < 1e-9 then years / (1 + discount_rate)
    else (1 - pow((1 + growth_rate) / (1 + discount_rate), years)) / (discount_rate - growth_rate)
end;

-- The Alaska manual's uniform annual cost: the first cost times the capital recovery factor, plus the level
-- equivalent of a fuel bill that starts at fuel_usd_year and rises each year.
create macro annualised_cost(first_cost_usd, years, discount_rate, fuel_usd_year := 0, fuel_escalation_rate := 0) as
(
    _within(first_cost_usd, 'first_cost_usd', 0, 1000000000000)
    + _within(fuel_usd_year, 'fuel_usd_year', 0, 1000000000000)
    * _series_worth(years, discount_rate, _within(fuel_escalation_rate, 'fuel_escalation_rate', -0.5, 0.5))
) / _series_worth(_within(years, 'years', 1, 100), _within(discount_rate, 'discount_rate', 0, 0.5), 0);

-- The index in Table 27 of a place, by its site id or its name there.
create macro _cost_index(wanted, kind) as
coalesce(
    (
        select any_value(case when kind = 'fuel' then indices._fuel else indices._construction end)
        from (
            select
                printed.site_id as _site_id,
                printed.place as _name,
                printed.fuel_cost_index as _fuel,
                printed.construction_cost_index as _construction
            from handbook.cost_indices as printed
        ) as indices
        where lower(wanted) in (indices._site_id, lower(indices._name))
    ),
    error(concat('there is no ', kind, ' index for ', wanted, '; see the table handbook.cost_indices'))
);

-- A cost of fuel or construction at one Alaskan place, moved to another by the manual's indices of November 1980.
create macro regional_cost(cost_usd, from_place, to_place, kind) as
cost_usd * _cost_index(to_place, _one_of(_not_null(kind, 'kind'), 'kind', ['fuel', 'construction']))
/ _cost_index(from_place, kind);
