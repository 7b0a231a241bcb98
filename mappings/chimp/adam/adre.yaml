# One manoeuvre's value for each test and session.
label: Lung Function Analysis
extends: templates/by_day
from: sdtm.re
copy: [USUBJID, RESEQ, REREPNUM, REGRADE, RESTRESN]
joins:
  parameter: {from: tables.lung_tests, by: [RETESTCD]}
  chosen:
    from: sdtm.re
    by: [USUBJID, VISITNUM, RETESTCD]
    first: ["if(use_largest_manoeuvre(), RESTRESN, 0) desc", REREPNUM]
  session:
    from: sdtm.re
    by: [USUBJID, VISITNUM]
    where: RETESTCD = 'FEV1' and RESTRESN is not null
    summarise: {litres: list(RESTRESN order by RESTRESN desc)}
exclude:
  not analysed: RETESTCD = 'FET'
  another manoeuvre: RESEQ <> chosen.RESEQ

variables:
  PARAMCD: RETESTCD
  ADT: complete_date(REDTC)
  AVAL: {sql: RESTRESN, where: "contains(accepted_grades(), REGRADE)", sap: 5.2.4}
  ANL01FL:
    sql: flag(PARAMCD in ('FEV1PP', 'FVCPP', 'FEV1FVC') and DPI >= lung_model_from_day() and AVAL is not null)
    sap: 7.3.3

checks:
  grade_too_good:
    sap: "5.2.4"
    when: PARAMCD = 'FEV1' and AVAL is not null and above(session.litres[1] - session.litres[2], 0.25)
    show: AVISIT
    message: the two best FEV1 values are over 0.250 L apart, yet the grade admits the session. Query the grade
  ungraded_session:
    sap: "5.2.4"
    when: PARAMCD = 'FEV1' and RESTRESN is not null and REGRADE is null
    show: AVISIT
    message: the session has no grade, so it is not analysed. Query the grade
