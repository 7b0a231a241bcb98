# Findings by day after inoculation. Day 0 is the baseline.
extends: standard/bds
variables:
  ASEQ: {sequence: [PARAMN, AVISITN]}
  PARAM: parameter.PARAM
  PARAMN: parameter.PARAMN
  DPI: {sql: VISITNUM, type: integer, label: Days Post Inoculation, sap: "5.1"}
  AVISIT: "'Day ' || DPI"
  AVISITN: DPI
  ABLFL: flag(DPI = 0 and AVAL is not null)
  BASE: {baseline: {of: AVAL, by: [USUBJID, PARAMCD]}}
  _POST_BASELINE: DPI > 0
  PCHG: null
