extends: standard/adsl

joins:
  exposure:
    summarise: {doses: count(*), latest: max(EXTPTNUM)}
  disposition: {where: DSSCAT = 'STUDY PARTICIPATION'}
  stopped: {from: sdtm.ds, by: [USUBJID], where: DSSCAT = 'STUDY TREATMENT' and DSDECOD <> 'COMPLETED'}
  allocation: {from: sdtm.sc, by: [USUBJID], where: SCTESTCD = 'STUDYGRP'}
  allocated: {from: tables.arms, by: [ARMCD]}
  received: {from: tables.arms, by: {ARMCD: ACTARMCD}}
  height: {from: sdtm.vs, by: [USUBJID], where: VSTESTCD = 'HEIGHT'}
  weight: {from: sdtm.vs, by: [USUBJID], where: VSTESTCD = 'WEIGHT'}
  seen:
    from: select USUBJID, SVSTDTC as DTC from sdtm.sv union all select USUBJID, AESTDTC from sdtm.ae
    by: [USUBJID]
    summarise: {latest: "max(impute_datetime(DTC, 'first'))"}

variables:
  TRT01PN: allocated.ARMN
  TRT01AN: received.ARMN
  DOSE01A: {sql: received.DOSE, label: Actual Dose (ug)}
  STUDYGR: {sql: allocation.SCSTRESC, label: Study Group, codelist: GROUP, sap: Design}
  RANDDT: complete_date(allocation.SCDTC)
  RANDFL: {sql: yes_no(allocation is not null), sap: Randomization}
  SAFFL:
    sql: yes_no(exposure is not null and (seen.latest >= TRTSDTM or not safety_needs_follow_up()))
    sap: Population
  NDOSES: {sql: "coalesce(exposure.doses, 0)", label: Number of Vaccinations, sap: Design}

  EOTSTT:
    sql: >
      case when exposure.latest = 4 then 'COMPLETED'
           when stopped is not null or disposition is not null then 'DISCONTINUED' else 'ONGOING' end
    where: exposure is not null
    label: End of Treatment Status
    sap: Withdrawal
  DCTREAS:
    sql: coalesce(stopped.DSDECOD, nullif(disposition.DSDECOD, 'COMPLETED'), 'OTHER')
    where: EOTSTT = 'DISCONTINUED'
    label: Reason for Discontinuation of Treatment
    sap: Withdrawal
  DCSREAS: {sql: disposition.DSDECOD, where: EOSSTT = 'DISCONTINUED', sap: Withdrawal}
  SCRFREAS:
    sql: disposition.DSTERM
    where: disposition.DSDECOD = 'SCREEN FAILURE'
    label: Reason Not Enrolled
    sap: Recruitment
  # I3 and I4 are 112 days apart, so the period has no end while a vaccination is still to come.
  SAFENDT:
    sql: TRTEDT + safety_days()::integer
    where: EOTSTT <> 'ONGOING'
    label: End of Safety Period
    sap: Endpoint 1

  HEIGHTBL: {sql: height.VSSTRESN, label: Baseline Height (cm), sap: Baseline}
  WEIGHTBL: {sql: weight.VSSTRESN, label: Baseline Weight (kg), sap: Baseline}
  BMIBL: {sql: WEIGHTBL / (HEIGHTBL / 100) ** 2, label: Baseline BMI (kg/m^2), sap: Baseline}
  DTHDT: null
  DTHDTF: null
