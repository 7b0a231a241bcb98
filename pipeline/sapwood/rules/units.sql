-- Unit conversion by exact definitions. Each unit has a quantity and a size in that quantity's base unit.

CREATE MACRO _unit_name(unit) AS translate(lower(unit::VARCHAR), 'µμ° ', 'uu');

CREATE MACRO _unit(unit) AS map {
    'kg': ('mass', 1000::DOUBLE), 'g': ('mass', 1), 'mg': ('mass', 1e-3), 'ug': ('mass', 1e-6),
    'lb': ('mass', 453.59237), 'oz': ('mass', 28.349523125),
    'm': ('length', 100), 'cm': ('length', 1), 'mm': ('length', 0.1),
    'in': ('length', 2.54), 'ft': ('length', 30.48),
    'l': ('volume', 1), 'dl': ('volume', 0.1), 'ml': ('volume', 1e-3),
    'g/l': ('g/L', 1), 'g/dl': ('g/L', 10), 'mg/dl': ('g/L', 1e-2), 'mg/l': ('g/L', 1e-3),
    'mg/ml': ('g/L', 1), 'ug/ml': ('g/L', 1e-3), 'ug/dl': ('g/L', 1e-5), 'ug/l': ('g/L', 1e-6),
    'ng/ml': ('g/L', 1e-6), 'pg/ml': ('g/L', 1e-9),
    'mol/l': ('mol/L', 1), 'mmol/l': ('mol/L', 1e-3), 'umol/l': ('mol/L', 1e-6),
    'nmol/l': ('mol/L', 1e-9), 'pmol/l': ('mol/L', 1e-12),
    '10^12/l': ('count', 1e6), '10^6/ul': ('count', 1e6), '10^4/ul': ('count', 1e4),
    '10^9/l': ('count', 1e3), '10^3/ul': ('count', 1e3), '/ul': ('count', 1), '/mm3': ('count', 1),
    'u/l': ('activity', 1), 'iu/l': ('activity', 1), 'ukat/l': ('activity', 60),
    '%': ('share', 0.01), 'fraction': ('share', 1), 'l/l': ('share', 1)
}[_unit_name(unit)];

CREATE MACRO _unit_factor(source, target, molar_mass) AS source[2] / target[2] * CASE
    WHEN source[1] = target[1] THEN 1
    WHEN source[1] = 'g/L' AND target[1] = 'mol/L' THEN 1 / molar_mass::DOUBLE
    WHEN source[1] = 'mol/L' AND target[1] = 'g/L' THEN molar_mass::DOUBLE
END;

-- The lambda names each lookup once; a macro's argument would repeat the whole table at every use.
CREATE MACRO convert_unit(value, from_unit, to_unit, molar_mass := NULL) AS CASE
    WHEN value IS NULL OR _unit_name(from_unit) = _unit_name(to_unit) THEN value::DOUBLE
    WHEN _unit_name(from_unit) = 'f' AND _unit_name(to_unit) = 'c' THEN denoise((value::DOUBLE - 32) * 5 / 9)
    WHEN _unit_name(from_unit) = 'c' AND _unit_name(to_unit) = 'f' THEN denoise(value::DOUBLE * 9 / 5 + 32)
    ELSE coalesce(
        list_transform(
            [[_unit(from_unit), _unit(to_unit)]],
            lambda _pair: denoise(value::DOUBLE * _unit_factor(_pair[1], _pair[2], molar_mass))
        )[1],
        error(concat(
            'no conversion is known from "', from_unit, '" to "', to_unit,
            '". Correct the unit, give molar_mass, or multiply by a factor from a study table'
        ))
    )
END;
