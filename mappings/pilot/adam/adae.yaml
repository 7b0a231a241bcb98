extends: [standard/adae, templates/with_times]

joins:
  # Dosing is daily, and a record covers many days.
  dosing_period:
    from: sdtm.ex
    by: [USUBJID]
    where: is_dose(EXDOSE, EXTRT)
    on: complete_date(dosing_period.EXSTDTC) <= ASTDT and (dosing_period.EXENDTC is not null or _STILL_TREATED)
    last: [EXSTDTC]
  current_dose:
    from: sdtm.ex
    by: [USUBJID]
    where: is_dose(EXDOSE, EXTRT)
    on: ASTDT between complete_date(current_dose.EXSTDTC) and coalesce(complete_date(current_dose.EXENDTC), ASTDT)
    last: [EXSTDTC]
  interim: {from: cut.subjects, by: [USUBJID]}

variables:
  _STILL_TREATED: interim is not null and RFXENDTC is null
  TRTEMFL: flag(is_emergent(ASTDTM, AENDTM, TRTSDT, TRTEDT, days_after := emergent_days_after_last_dose()))
  LDOSEDTM:
    sql: least(ASTDT, complete_date(dosing_period.EXENDTC))::timestamp
    where: dosing_period is not null
    label: End Date/Time of Last Dose
  DOSEON: current_dose.EXDOSE
  DOSEU: current_dose.EXDOSU
