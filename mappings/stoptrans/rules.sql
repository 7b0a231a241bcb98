-- The eCRF writes ST007, the ELISA file ST-007 and the insectary 7. Anything else matches nobody in DM.
CREATE MACRO subject_id(written) AS
    'STOPTRANS-' || lpad(nullif(regexp_extract(written, '^(?:ST-?)?(\d{1,3})$', 1), ''), 3, '0');

-- A time means nothing without its whole date.
CREATE MACRO with_time(day, clock) AS
    CASE WHEN complete_date(day) IS NULL THEN day ELSE concat_ws('T', day, clock) END;

CREATE MACRO relation_rank(relation) AS
    list_position(['NOT RELATED', 'UNLIKELY', 'POSSIBLE', 'PROBABLE', 'DEFINITE'], relation);

CREATE MACRO is_related(relation) AS
    CASE WHEN relation IS NULL THEN unassessed_is_related()
         ELSE relation_rank(relation) >= relation_rank(least_related()) END;

-- A fitted TRA of exactly 80 may be 79.9999999.
CREATE MACRO reaches(tra, threshold) AS round(tra, 4) >= threshold;
