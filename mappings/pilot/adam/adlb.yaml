extends: [templates/findings, standard/toxicity]
from: sdtm.lb

joins:
  test: {from: tables.lab_parameters, by: [LBTESTCD]}
  parameter: {from: tables.lab_parameters, by: [PARAMCD]}

variables:
  ASEQ: {sequence: [PARAMCD, ADT, AVISITN, VISITNUM]}
  PARAMCD: test.PARAMCD
  PARCAT1: LBCAT
  ADT: complete_date(LBDTC)
  AVISIT: if(contains(VISIT, 'SCREEN'), 'Baseline', title_case(VISIT))
  AVISITN: if(AVISIT = 'Baseline', 0, VISITNUM)
  AVAL: LBSTRESN
  AVALC: {sql: LBSTRESC, where: LBSTRESC is distinct from number_text(LBSTRESN)}
  ANRLO: LBSTNRLO
  ANRHI: LBSTNRHI

  BASETYPE: {value: LAST}
  ABLFL: {flag: {last: [ADT, VISITNUM, LBSEQ]}}
  BASEC: {baseline: AVALC}
  R2BASE: ratio(AVAL, BASE)
  R2ANRLO: ratio(AVAL, ANRLO)
  R2ANRHI: ratio(AVAL, ANRHI)

  ATOXDSCL: parameter.ATOXDSCL
  ATOXDSCH: parameter.ATOXDSCH
  _UNIT: regexp_extract(PARAM, '\((.*)\)', 1)
  # Haemoglobin is in mmol/L and its criteria in g/L. The published dataset leaves it ungraded.
  ATOXGRL:
    grade: {criteria: standard/ctcae4, direction: low, term: ATOXDSCL, unit: _UNIT, other_units: ungraded}
  ATOXGRH:
    grade: {criteria: standard/ctcae4, direction: high, term: ATOXDSCH, unit: _UNIT, other_units: ungraded}

  SHIFT1:
    sql: shift(BNRIND, ANRIND, missing := 'NULL')
    label: Shift from Baseline to Analysis Value
  SHIFT2:
    sql: shift(BTOXGR, ATOXGR, missing := 'NULL')
    where: ATOXDSCL is not null or ATOXDSCH is not null
    label: Shift from Baseline to Overall Grade

  ANL01FL:
    flag: {by: [USUBJID, PARAMCD, AVISIT], last: [ADT, AVAL nulls last]}
    where: AVISITN is not null and ONTRTFL = 'Y'
  LVOTFL:
    flag: {by: [USUBJID, PARAMCD], last: [ADT, AVAL nulls last]}
    where: ONTRTFL = 'Y'

records:
  absolute_basophils:
    add: computed
    formula: WBC * BASOLE
    by: &sample [DOMAIN, VISIT, VISITNUM, ADT]
    only_missing: true
    set: {PARAMCD: BASO, PARCAT1: HEMATOLOGY, DTYPE: CALCULATION}
  absolute_lymphocytes:
    add: computed
    formula: WBC * LYMPHLE
    by: *sample
    only_missing: true
    set: {PARAMCD: LYMPH, PARCAT1: HEMATOLOGY, DTYPE: CALCULATION}
  lowest:
    add: minimum
    by: [PARAMCD]
    order: [ADT, AVISITN]
    where: ONTRTFL = 'Y'
    set: {AVISIT: POST-BASELINE MINIMUM, AVISITN: 9997}
  highest:
    add: maximum
    by: [PARAMCD]
    order: [ADT, AVISITN]
    where: ONTRTFL = 'Y'
    set: {AVISIT: POST-BASELINE MAXIMUM, AVISITN: 9998}
  latest:
    add: last
    by: [PARAMCD]
    order: [ADT, AVISITN]
    where: ONTRTFL = 'Y'
    set: {AVISIT: POST-BASELINE LAST, AVISITN: 9999}
