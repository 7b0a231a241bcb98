extends: [standard/adae, templates/core]
sap: "3.6"

variables:
  TRTA: TRT01A
  # An onset on the day of the challenge with no time counts as after it.
  ASTDTM: impute_datetime(AESTDTC, 'first', not_before := CHALDTM)
  ASTTMF: {sql: "nullif(imputed_time_part(AESTDTC), 'S')", where: ASTDTM is not null}
  AENDTM: impute_datetime(AEENDTC, 'last')
  AENTMF: {sql: "nullif(imputed_time_part(AEENDTC), 'S')", where: AENDTM is not null}
  ASTDT: ASTDTM::date
  AENDT: AENDTM::date
  CHALDAYS: {sql: "onset_day(ASTDT, CHALDTM)", label: Days from Challenge to Onset, sap: "3.6"}
  ADURN: {sap: "3.6"}
  TRTEMFL: flag(is_emergent(ASTDTM, AENDTM, adsl.TRTSDTM))
  ANL01FL:
    sql: flag(CHALDTM is not null and is_emergent(ASTDTM, AENDTM, CHALDTM) and (ASTDTM > adsl.DISCHDTM) is not true)
    label: Between Challenge and Discharge Flag
    sap: "5.7"

checks:
  start_after_end: {when: ASTDTM > AENDTM}
  undated_grave_event:
    when: ASTDTM is null and (AESER = 'Y' or is_severe_infection(AECAT))
    show: AETERM
    severity: error
    message: with no onset date this cannot be placed as an intercurrent event. Query the date
