extends: [templates/samples, standard/ranges, standard/toxicity]
from: sdtm.lb
sap: Appendix 3

joins:
  test: {from: tables.lab_tests, by: [LBTESTCD], copy: [PARAMN, PARCAT2]}

variables:
  _DTC: LBDTC
  _SCHEDULE: {value: Japan}
  SRCSEQ: LBSEQ
  PARAMCD: LBTESTCD
  PARAM: test.LBTEST || ' (' || test.LBSTRESU || ')'
  PARCAT1: LBCAT
  AVAL: {sql: lab_to_numeric(LBSTRESC), sap: 4.1.6}
  RAWDEC: {sql: test.DECIMALS, label: Decimal Places as Collected, sap: 4.1.1}
  ANRLO: LBSTNRLO
  ANRHI: LBSTNRHI
  R2ANRHI: {sql: "ratio(AVAL, ANRHI)", sap: 4.2.7.2}

  ATOXDSCL: test.ATOXDSCL
  ATOXDSCH: test.ATOXDSCH
  ATOXGRL: {grade: {criteria: standard/daids2, direction: low, term: ATOXDSCL, unit: LBSTRESU}, sap: 4.2.7.1}
  ATOXGRH: {grade: {criteria: standard/daids2, direction: high, term: ATOXDSCH, unit: LBSTRESU}, sap: 4.2.7.1}
  AGRADE: {sql: abs(ATOXGR::integer), label: DAIDS Grade in Either Direction, sap: 4.2.7.1}
  BGRADE: {baseline: AGRADE, label: Baseline DAIDS Grade in Either Direction}
  SHIFT1: {sql: "shift(BTOXGR, ATOXGR)", where: _POST_BASELINE, sap: 4.2.7.1}
  # A move from low to high starts from grade 0 in the new direction.
  WORSENFL:
    sql: flag(greatest(ATOXGRL::integer - BTOXGRL::integer, ATOXGRH::integer - BTOXGRH::integer) >= lab_shift_grades())
    where: _POST_BASELINE
    label: Two or More Grades Worse Flag
    sap: 4.2.7.1
  WORSTFL:
    flag: {by: [USUBJID, PARAMCD], first: [AGRADE desc, SRCSEQ]}
    where: _POST_BASELINE and AGRADE is not null
    label: Worst Post-Baseline Grade Flag
    sap: 4.2.7.1
