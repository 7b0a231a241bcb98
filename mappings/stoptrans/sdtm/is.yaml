extends: templates/visit_form
from: raw.elisa
unpivot: {columns: [Duplicate_1, Duplicate_2], name: WELL, value: RESULT, keep_blank: "true"}
keys: [USUBJID, ISSEQ]
joins:
  test: {from: tables.antigens, by: {ANTIGEN: Antigen}, copy: [ISTESTCD, ISTEST]}
variables:
  ISSEQ: {sequence: [VISITNUM, ISTESTCD, ISREPNUM]}
  _MEASURED: result_number(RESULT) is not null
  ISORRES: {sql: RESULT, where: _MEASURED}
  ISORRESU: {value: ug/mL, where: _MEASURED}
  ISSTRESC: ISORRES
  ISSTRESN: {sql: result_number(RESULT), where: result_qualifier(RESULT) is null}
  ISSTRESU: ISORRESU
  ISSTAT: {value: NOT DONE, where: not _MEASURED}
  ISREASND: {sql: upper(RESULT), where: not _MEASURED}
  ISSPEC: {value: SERUM}
  ISMETHOD: {value: ELISA}
  ISLLOQ: LLOQ
  ISREPNUM: {sql: "to_number(WELL[-1])", type: integer, label: Repetition Number}
  VISIT: Time_point
  ISDTC: Drawn
  ISDY:
checks:
  unreadable_result:
    when: not _MEASURED and regexp_matches(RESULT, '\d')
    show: RESULT
    severity: error
    message: the result is neither a number nor a reason. Correct it
cut: ISDTC
