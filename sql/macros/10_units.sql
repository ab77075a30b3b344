-- The unit's quantity, its size in that quantity's first unit here, and its reading at that unit's zero.
create macro _unit(unit_name) as
case lower(unit_name)
    when 'c' then { 'quantity': 'temperature', 'size': 1e0, 'zero': 0 }
    when 'f' then { 'quantity': 'temperature', 'size': 1 / 1.8, 'zero': 32 }
    when 'c_days' then { 'quantity': 'degree days', 'size': 1e0, 'zero': 0 }
    when 'f_days' then { 'quantity': 'degree days', 'size': 1 / 1.8, 'zero': 0 }
    when 'm' then { 'quantity': 'length', 'size': 1e0, 'zero': 0 }
    when 'ft' then { 'quantity': 'length', 'size': 0.3048e0, 'zero': 0 }
    when 'km' then { 'quantity': 'length', 'size': 1e3, 'zero': 0 }
    when 'mi' then { 'quantity': 'length', 'size': 1609.344e0, 'zero': 0 }
    when 'm2' then { 'quantity': 'area', 'size': 1e0, 'zero': 0 }
    when 'ft2' then { 'quantity': 'area', 'size': 0.09290304e0, 'zero': 0 }
    when 'l' then { 'quantity': 'volume', 'size': 1e0, 'zero': 0 }
    when 'gal' then { 'quantity': 'volume', 'size': 3.785411784e0, 'zero': 0 }
    when 'm_s' then { 'quantity': 'speed', 'size': 1e0, 'zero': 0 }
    when 'mph' then { 'quantity': 'speed', 'size': 0.44704e0, 'zero': 0 }
    when 'hpa' then { 'quantity': 'pressure', 'size': 1e0, 'zero': 0 }
    when 'inhg' then { 'quantity': 'pressure', 'size': 33.86389e0, 'zero': 0 }
    when 'mj' then { 'quantity': 'energy', 'size': 1e0, 'zero': 0 }
    when 'kwh' then { 'quantity': 'energy', 'size': 3.6e0, 'zero': 0 }
    when 'btu' then { 'quantity': 'energy', 'size': 1055.05585262e-6, 'zero': 0 }
    when 'mmbtu' then { 'quantity': 'energy', 'size': 1055.05585262e0, 'zero': 0 }
    when 'mj_m2' then { 'quantity': 'radiation', 'size': 1e0, 'zero': 0 }
    when 'wh_m2' then { 'quantity': 'radiation', 'size': 3.6e-3, 'zero': 0 }
    when 'kwh_m2' then { 'quantity': 'radiation', 'size': 3.6e0, 'zero': 0 }
    when 'btu_ft2' then { 'quantity': 'radiation', 'size': 1055.05585262e-6 / 0.09290304, 'zero': 0 }
    when 'langley' then { 'quantity': 'radiation', 'size': 0.04184e0, 'zero': 0 }
    when 'w_k' then { 'quantity': 'building load', 'size': 1e0, 'zero': 0 }
    when 'btu_h_f' then { 'quantity': 'building load', 'size': 1055.05585262e0 / 2000, 'zero': 0 }
    when 'btu_dd' then { 'quantity': 'building load', 'size': 1055.05585262e0 / 48000, 'zero': 0 }
    when 'w_m2_k' then { 'quantity': 'loss coefficient', 'size': 1e0, 'zero': 0 }
    when 'btu_h_ft2_f' then { 'quantity': 'loss coefficient', 'size': 1055.05585262e0 / 185.80608, 'zero': 0 }
    else error(concat(
        'a unit must be one of c, f; c_days, f_days; m, ft, km, mi; m2, ft2; l, gal; m_s, mph; hpa, inhg; ',
        'mj, kwh, btu, mmbtu; mj_m2, wh_m2, kwh_m2, btu_ft2, langley; w_k, btu_h_f, btu_dd; w_m2_k, btu_h_ft2_f, not ',
        coalesce(unit_name, 'NULL')
    ))
end;

-- The value in another unit. Units are spelled as column names end: c, f, f_days, kwh_m2, btu_ft2, m2, ft2 and so on.
create macro convert_units(value, from_unit, to_unit) as
case
    when _unit(from_unit)['quantity'] = _unit(to_unit)['quantity']
        then
            (value::double - _unit(from_unit)['zero']) * _unit(from_unit)['size'] / _unit(to_unit)['size']
            + _unit(to_unit)['zero']
    else error(concat('cannot convert ', from_unit, ' to ', to_unit, ', which measures another quantity'))
end;
