-- Numbers: strict reading, rounding, and comparisons that binary noise cannot tip.

CREATE MACRO is_number(text) AS
    regexp_full_match(trim(text::VARCHAR), '[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?')
    AND coalesce(isfinite(try_cast(text AS DOUBLE)), text::VARCHAR IS NULL);

CREATE MACRO to_number(text) AS CASE
    WHEN is_number(text) THEN try_cast(text AS DOUBLE)
    WHEN trim(text::VARCHAR) <> '' THEN error('"' || text::VARCHAR || '" is not a number')
END;

CREATE MACRO _whole(x) AS CASE
    WHEN x = trunc(x) THEN x::BIGINT
    WHEN x IS NOT NULL THEN error(x::VARCHAR || ' is not a whole number')
END;

CREATE MACRO _finite(x) AS CASE
    WHEN isfinite(x) THEN x::DOUBLE + 0
    WHEN x IS NOT NULL THEN error(x::VARCHAR || ' is not a finite number')
END;

-- The allowance lifts a half that binary arithmetic left just short.
CREATE MACRO _half_up(size) AS
    floor(size + 0.5 + least(greatest(least(size * 2e-12, 1e-9), size * 5e-16), 0.01));

-- Adding 0 turns -0 into 0.
CREATE MACRO round_half_away(x, digits) AS CASE
    WHEN digits < 0
        THEN sign(x::DOUBLE) * _half_up(abs(x::DOUBLE) / pow(10, -digits)) * pow(10, -digits)
    WHEN NOT isfinite(x::DOUBLE) OR abs(x::DOUBLE) >= 4e15 / pow(10, digits) THEN x::DOUBLE
    ELSE sign(x::DOUBLE) * _half_up(abs(x::DOUBLE) * pow(10, digits)) / pow(10, digits)
END + 0;

CREATE MACRO denoise(x) AS CASE
    WHEN x::DOUBLE = 0 THEN 0
    ELSE round(x::DOUBLE, (11 - floor(log10(abs(x::DOUBLE))))::INTEGER)
END;

CREATE MACRO above(x, threshold) AS x::DOUBLE - threshold::DOUBLE > 1e-12 * abs(threshold::DOUBLE);
CREATE MACRO below(x, threshold) AS threshold::DOUBLE - x::DOUBLE > 1e-12 * abs(threshold::DOUBLE);
CREATE MACRO at_least(x, threshold) AS NOT below(x, threshold);
CREATE MACRO at_most(x, threshold) AS NOT above(x, threshold);

CREATE MACRO number_text(x) AS CASE
    WHEN x IS NOT NULL THEN printf('%.15g', x::DOUBLE + 0)
END;
