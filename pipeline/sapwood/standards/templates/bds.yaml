# Findings in the Basic Data Structure: one row for each subject, parameter and time point.
extends: standard/subject_records
keys: [USUBJID, ASEQ]

variables:
  ASEQ: {sequence: [PARAMCD, ADT, AVISITN]}
  TRTP: TRT01P
  TRTA: TRT01A
  PARAMCD: {needs: "the parameter's code, such as LBTESTCD.", required: true}
  PARAM: {needs: "the parameter's name and unit.", required: true}
  ADT: {needs: "the date, such as complete_date(LBDTC)."}
  ADY: study_day(ADT, TRTSDT)
  AVISIT: {needs: "the analysis visit, unless `visit_windows` gives it."}
  AVISITN: {needs: "the analysis visit's number, unless `visit_windows` gives it."}
  AVAL: {needs: "the value, such as LBSTRESN."}

  # The last value up to the day of the first dose. Two on that day stop the run until a tie-break is added.
  ABLFL:
    flag: {by: [USUBJID, PARAMCD], last: [ADT]}
    where: AVAL is not null and ADT <= TRTSDT
  BASE: {baseline: AVAL}
  _POST_BASELINE: ADT > TRTSDT
  CHG: {sql: AVAL - BASE, where: _POST_BASELINE}
  PCHG: {sql: "percent_change(AVAL, BASE)", where: _POST_BASELINE}
