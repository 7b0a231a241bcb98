# Events and interventions: one row for each SDTM record, with a start and an end.
extends: standard/subject_records

variables:
  _START: {needs: "the start as collected, such as MHSTDTC."}
  _END: {needs: "the end as collected, such as MHENDTC."}
  ASTDT: impute_date(_START, 'first', not_before := TRTSDT, not_after := AENDT)
  ASTDTF: {sql: imputed_part(_START), where: ASTDT is not null}
  AENDT: impute_date(_END, 'last', not_after := least(DTHDT, EOSDT))
  AENDTF: {sql: imputed_part(_END), where: AENDT is not null}
  ASTDY: study_day(ASTDT, TRTSDT)
  AENDY: study_day(AENDT, TRTSDT)
  ADURN: duration_days(ASTDT, AENDT)
  ADURU: {value: DAYS, where: ADURN is not null}

checks:
  start_after_end:
    when: ASTDT > AENDT
    show: _START
    message: the start is after the end. Query the dates
  start_outside_collected:
    when: not agrees_with_dtc(ASTDT, _START)
    show: _START
    message: the imputed start is outside the month or year that was collected. Query the date
