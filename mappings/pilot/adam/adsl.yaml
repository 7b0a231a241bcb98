extends: standard/adsl

joins:
  randomised: {from: sdtm.ds, by: [USUBJID], where: DSDECOD = 'RANDOMIZED'}
  retrieval:
    from: sdtm.ds
    by: [USUBJID]
    where: DSCAT = 'OTHER EVENT' and DSDECOD = 'FINAL RETRIEVAL VISIT'
  fatal_event: {from: sdtm.ae, by: [USUBJID], where: AEOUT = 'FATAL'}
  stated_cause:
    from: sdtm.ds
    by: [USUBJID]
    where: DSDECOD = 'DEATH' and contains(DSTERM, 'DEATH DUE TO')
  events:
    from: sdtm.ae
    by: [USUBJID]
    summarise:
      latest: max(greatest(impute_date(AESTDTC, 'first'), impute_date(AEENDTC, 'first')))
  samples:
    from: sdtm.lb
    by: [USUBJID]
    summarise:
      latest: max(LBDTC)
  interim: {from: cut.subjects, by: [USUBJID]}

variables:
  # In the final data a missing end date is just missing, and admiral takes the latest that is known.
  _STILL_TREATED: interim is not null and RFXENDTC is null

  AGEGR1: case when AGE < 18 then '<18' when AGE <= 64 then '18-64' when AGE > 64 then '>64' else 'Missing' end
  RACEGR1: case when RACE = 'WHITE' then 'White' when RACE is not null then 'Non-white' else 'Missing' end
  REGION1: case when COUNTRY in ('CAN', 'USA') then 'NA' when COUNTRY is not null then 'RoW' else 'Missing' end

  RANDDT: complete_date(randomised.DSSTDTC)
  SCRFDT: {sql: complete_date(disposition.DSSTDTC), where: disposition.DSDECOD = 'SCREEN FAILURE'}
  FRVDT: {sql: complete_date(retrieval.DSSTDTC), label: Final Retrieval Visit Date}
  LSTALVDT: greatest(events.latest, impute_date(samples.latest, 'first'), TRTEDT)

  DTHADY: study_day(DTHDT, TRTSDT)
  DTHCAUS: coalesce(fatal_event.AEDECOD, stated_cause.DSTERM)
  DTHDOM:
    sql: coalesce(fatal_event.DOMAIN, stated_cause.DOMAIN)
    label: Domain for Date of Death Collection
  DTHCGR1: >
    case when DTHDOM = 'AE' then 'ADVERSE EVENT'
         when regexp_matches(DTHCAUS, 'PROGRESSIVE DISEASE|DISEASE RELAPSE') then 'PROGRESSIVE DISEASE'
         when DTHDOM is not null then 'OTHER' end
  LDDTHELD: {sql: "onset_day(DTHDT, TRTEDT)", label: Elapsed Days from Last Dose to Death}
  LDDTHGR1:
    sql: case when LDDTHELD <= 30 then '<= 30' when LDDTHELD > 30 then '> 30' end
    label: Last Dose to Death - Days Elapsed Grp 1
  DTH30FL: {sql: flag(LDDTHELD <= 30), label: Death Within 30 Days of Last Trt Flag}
  DTHA30FL: {sql: flag(LDDTHELD > 30), label: Death After 30 Days from Last Trt Flag}
  DTHB30FL: {sql: flag(DTHDT <= TRTSDT + 30), label: Death Within 30 Days of First Trt Flag}
