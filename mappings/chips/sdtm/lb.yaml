extends: templates/form
from: raw.chemistry
keys: [USUBJID, LBSEQ]
joins:
  assay: {from: tables.tests, by: {FIELD: Test}}
variables:
  LBSEQ: {sequence: [LBDTC, LBTESTCD]}
  LBTESTCD: assay.TESTCD
  LBTEST: assay.TEST
  LBORRES: Result
  LBORRESU: {sql: Units, where: Result is not null}
  LBSTRESC: Result
  LBSTRESN: {sql: to_number(Result), where: result_qualifier(Result) is null}
  LBSTRESU: LBORRESU
  LBSTAT: {value: NOT DONE, where: Result is null}
  LBREASND: Result__MISSING
  LBDTC: Collected
  LBDY:

checks:
  unexpected_unit:
    when: Result is not null and Units is distinct from assay.UNIT
    show: Units
    severity: error
    message: the result is not in the unit of tables/tests.csv. Convert it here

cut: LBDTC
