-- Days and ages. Times of day are ignored throughout.

CREATE MACRO onset_day(day, reference) AS day::DATE - reference::DATE;

CREATE MACRO study_day(day, reference) AS
    onset_day(day, reference) + (day::DATE >= reference::DATE)::INTEGER;

CREATE MACRO duration_days(start_date, end_date) AS onset_day(end_date, start_date) + 1;

CREATE MACRO _whole_months(birth, reference) AS
    12 * (year(reference) - year(birth)) + month(reference) - month(birth)
    - (day(reference) < least(day(birth), day(last_day(reference))))::INTEGER;

CREATE MACRO age_at(birth, reference, unit := 'years') AS CASE
    WHEN unit = 'years' THEN floor(_whole_months(birth::DATE, reference::DATE) / 12)::BIGINT
    WHEN unit = 'months' THEN _whole_months(birth::DATE, reference::DATE)
    WHEN unit = 'weeks' THEN floor(onset_day(reference, birth) / 7)::BIGINT
    WHEN unit = 'days' THEN onset_day(reference, birth)
    ELSE error(concat('age_at has no unit "', unit, '". Use years, months, weeks or days'))
END;
