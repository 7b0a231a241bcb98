# One row for each subject in DM.
from: sdtm.dm
copy: all
omit: [DOMAIN]
keys: [USUBJID]

joins:
  first_dose:
    from: sdtm.ex
    by: [USUBJID]
    where: is_dose(EXDOSE, EXTRT) and complete_date(EXSTDTC) is not null
    first: ["impute_time(EXSTDTC, 'first')", EXSEQ]
  last_dose:
    from: sdtm.ex
    by: [USUBJID]
    where: is_dose(EXDOSE, EXTRT) and complete_date(EXENDTC) is not null
    last: ["impute_time(EXENDTC, 'last')", EXSEQ]
  exposure:
    from: sdtm.ex
    by: [USUBJID]
    where: is_dose(EXDOSE, EXTRT)
    summarise:
      open_since: max(complete_date(EXSTDTC)) filter (EXENDTC is null)
  disposition:
    from: sdtm.ds
    by: [USUBJID]
    where: DSCAT = 'DISPOSITION EVENT'

variables:
  TRT01P: ARM
  TRT01A: ACTARM
  SAFFL: {sql: yes_no(exposure is not null), codelist: NY}

  TRTSDTM: impute_time(first_dose.EXSTDTC, 'first')
  TRTSTMF: {sql: imputed_time_part(first_dose.EXSTDTC), where: TRTSDTM is not null}
  TRTSDT: TRTSDTM::date
  # A subject whose latest exposure has no end has no last dose yet, so later records stay on treatment.
  _STILL_TREATED: exposure.open_since >= complete_date(last_dose.EXENDTC)
  TRTEDTM:
    sql: impute_time(last_dose.EXENDTC, 'last')
    where: _STILL_TREATED is not true
  TRTETMF: {sql: imputed_time_part(last_dose.EXENDTC), where: TRTEDTM is not null}
  TRTEDT: TRTEDTM::date
  TRTDURD: duration_days(TRTSDT, TRTEDT)

  EOSSTT: >
    case when disposition is null then 'ONGOING'
         when disposition.DSDECOD = 'COMPLETED' then 'COMPLETED'
         when disposition.DSDECOD <> 'SCREEN FAILURE' then 'DISCONTINUED' end
  EOSDT: {sql: complete_date(disposition.DSSTDTC), where: EOSSTT is not null}

  DTHDT: impute_date(DTHDTC, 'first')
  DTHDTF: {sql: imputed_part(DTHDTC), where: DTHDT is not null}
