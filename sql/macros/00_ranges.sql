-- The value, if it lies from lowest to highest; otherwise an error that names the range. NULL stays NULL.
create macro _within(value, name, lowest, highest) as
case
    when value < lowest or value > highest
        then error(concat(name, ' must be from ', lowest, ' to ', highest, ', not ', value))
    else value::double
end;

-- The value, if it is above zero; otherwise an error. NULL stays NULL.
create macro _positive(value, name) as
case
    when value <= 0 then error(concat(name, ' must be above 0, not ', value))
    else value::double
end;

-- The text, if it is one of the choices; otherwise an error that lists them.
create macro _one_of(value, name, choices) as
case
    when not list_contains(choices, value)
        then error(concat(name, ' must be one of ', array_to_string(choices, ', '), ', not ', value))
    else value
end;

-- The id of the dataset meant: a dataset's own id, or a site's id for its preferred dataset. Otherwise an error.
create macro _dataset(wanted) as
coalesce(
    (
        select any_value(known._id)
        from (
            select
                dataset_id,
                site_id,
                is_preferred
            from datasets
        ) as known (_id, _site, _is_preferred)
        where known._id = wanted or (known._site = wanted and known._is_preferred)
    ),
    error(concat('no dataset, and no site with a dataset, has the id ', wanted, '; see the table datasets'))
);
