CREATE MACRO subject_id(patient) AS '01-' || patient;
