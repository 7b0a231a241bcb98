dm:
  file: dm_raw.csv
  subject: PATNUM
  keys: [PATNUM]
  columns:
    - STUDY
    - PATNUM
    - COUNTRY
    - PLANNED_ARMCD
    - ACTUAL_ARMCD
    - IT.AGE: {type: integer, min: 50, max: 100}
    - IT.SEX: {codelist: SEX}
    - IT.ETHNIC: {codelist: ETHNIC}
    - IT.RACE: {codelist: RACE}
    - PLANNED_ARM: {codelist: ARM}
    - ACTUAL_ARM: {codelist: ARM}
    - COL_DT: &us_date {type: date, format: MM/DD/YYYY}
    - IC_DT: *us_date

ae:
  file: ae_raw.csv
  subject: PATNUM
  columns:
    - PATNUM
    - IT.AETERM: {required: true}
    - AELLT
    - AELLTCD: integer
    - AEDECOD
    - AEPTCD: integer
    - AEHLT
    - AEHLTCD: integer
    - AEHLGT
    - AEHLGTCD: integer
    - AEBODSYS
    - AEBDSYCD: integer
    - AESOC
    - AESOCCD: integer
    - IT.AESEV: {codelist: AESEV}
    - IT.AEREL: {codelist: AEREL}
    - IT.AEACN
    - AEOUTCOME: {codelist: OUT}
    - IT.AESER: &yes_no {codelist: NY}
    - AESCAN: *yes_no
    - AESCNO: *yes_no
    - AEDIS: *yes_no
    - IT.AESDTH: *yes_no
    - IT.AESHOSP: *yes_no
    - IT.AESLIFE: *yes_no
    - AESOD: *yes_no
    - AEDTCOL: *us_date
    - IT.AESTDAT: {type: date, format: [MM/DD/YYYY, YYYY]}
    - IT.AEENDAT: *us_date

ds:
  file: ds_raw.csv
  subject: PATNUM
  columns:
    - PATNUM
    - INSTANCE
    - IT.DSTERM
    - IT.DSDECOD
    - OTHERSP
    - DSDTCOL: {type: date, format: MM-DD-YYYY}
    - DSTMCOL
    - IT.DSSTDAT: {type: date, format: MM-DD-YYYY}
    - DEATHDT: *us_date

ec:
  file: ec_raw.csv
  subject: PATNUM
  keys: [PATNUM, VISITNAME]
  columns:
    - PATNUM
    - VISITNAME
    - DRUGAD
    - IT.ECSTDAT: &named_month {type: date, format: DD-MON-YYYY}
    - IT.ECENDAT: *named_month
    - IT.ECDSTXT: number
    - IT.ECDOSU
    - DOSFM
    - DOSFRQ
    - IT.ECROUTE

vs:
  file: vs_raw.csv
  subject: PATNUM
  columns: [PATNUM, INSTANCE, VTLD: *named_month, TMPTC, SUBPOS, IT.TEMP_LOC,
            IT.HEIGHT_VSORRES, IT.WEIGHT, IT.TEMP, SYS_BP, DIA_BP, PULSE]
