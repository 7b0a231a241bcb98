from: raw.dm
keys: [USUBJID]
joins:
  dosing:
    from: raw.ec
    by: [PATNUM]
    summarise: {began: min("IT.ECSTDAT"), ended: max("IT.ECENDAT")}
  leaving: {from: raw.ds, by: [PATNUM], where: "\"IT.DSDECOD\" <> 'Randomized'"}

variables:
  STUDYID: STUDY
  USUBJID: subject_id(PATNUM)
  SUBJID: split_part(PATNUM, '-', 2)
  RFSTDTC: dosing.began
  RFENDTC: {sql: leaving.DSDTCOL, where: RFSTDTC is not null}
  RFXSTDTC: dosing.began
  RFXENDTC: dosing.ended
  RFICDTC: IC_DT
  DTHDTC: leaving.DEATHDT
  DTHFL: flag(DTHDTC is not null)
  SITEID: split_part(PATNUM, '-', 1)
  AGE: IT.AGE
  AGEU: {value: YEARS}
  SEX: IT.SEX
  RACE: IT.RACE
  ETHNIC: IT.ETHNIC
  ARMCD: PLANNED_ARMCD
  ARM: PLANNED_ARM
  ACTARMCD: ACTUAL_ARMCD
  ACTARM: ACTUAL_ARM
  ARMNRS: {value: SCREEN FAILURE, where: ARMCD = 'Scrnfail'}
  ACTARMUD: "NULL"
  COUNTRY:
  DMDTC: COL_DT
  DMDY: sdtm_day(DMDTC, RFSTDTC)
