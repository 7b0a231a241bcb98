extends: templates/visit_form
from: raw.laboratory
keys: [USUBJID, LBSEQ]
joins:
  range:
    from: tables.lab_tests
    by: [TEST]
    on: coalesce(range.SEX = dm.SEX, true)
    copy: [LBTESTCD, LBTEST, LBCAT]
variables:
  LBSEQ: {sequence: [LBDTC, LBTESTCD]}
  LBLNKID: AE_NUMBER::text
  _MEASURED: result_number(RESULT) is not null
  LBORRES: {sql: RESULT, where: _MEASURED}
  LBORRESU: {sql: range.UNIT, where: _MEASURED}
  LBORNRLO: number_text(range.LOW)
  LBORNRHI: number_text(range.HIGH)
  LBSTRESC: LBORRES
  LBSTRESN: {sql: result_number(RESULT), where: result_qualifier(RESULT) is null}
  LBSTRESU: LBORRESU
  LBSTNRLO: range.LOW
  LBSTNRHI: range.HIGH
  LBSTAT: {value: NOT DONE, where: not _MEASURED, sap: Adherence}
  LBREASND: {sql: upper(RESULT), where: not _MEASURED}
  LBCLSIG: {sql: SIGNIFICANT, label: "Clinically Significant, Collected", sap: Laboratory}
  LBDTC: date_with_time(Date, Time)
  LBDY:
checks:
  unreadable_result:
    when: not _MEASURED and not is_no_result(RESULT)
    show: RESULT
    message: the result is neither a number nor a known reason, so it counts as missing. Query it
cut: LBDTC
