# Results at their nominal visits. Nobody is treated, so days count from visit 1, which is the baseline.
extends: standard/bds
joins:
  planned: {from: tables.schedule, by: [VISIT], copy: [AVISIT]}
variables:
  ASEQ: {sequence: [PARAMN, AVISITN]}
  ADT: {sql: plan_date(_TAKEN), sap: "10.2"}
  ADTF: {sql: imputed_part(_TAKEN), where: ADT is not null}
  ADY: study_day(ADT, RFSTDT)
  AVISIT: null
  AVISITN: planned.MONTH
  ABLFL: flag(VISIT = 'V1' and AVAL is not null)
  BASE: {baseline: {of: AVAL, by: [USUBJID, PARAMCD]}}
  _POST_BASELINE: AVISITN > 0
  PCHG: null
