# Worked out from the plan's text and the readings. The subjects are made up.
groups 1 and 2 get 30 ug and groups 3 and 4 get 100, and arm B adds Matrix-M:
  sap: Design
  given:
    raw.screening: |
      Participant, CONSENTED,  STUDY_GROUP, RANDOMISED
      ST001,       2021-05-01, 2A,          2021-05-10
      ST002,       2021-05-01, 3B,          2021-05-10
      ST003,       2021-05-01, 4A,          2021-05-10
      ST004,       2021-05-01, ,
    raw.vaccinations: |
      Participant, Visit, Given, Date,       Time,  DOSE, Adjuvant
      ST001,       I1,    Yes,   2021-05-11, 09:00, 30,   Alhydrogel
      ST002,       I1,    Yes,   2021-05-11, 09:00, 100,  Alhydrogel
      ST003,       I1,    No,    ,           ,      ,
  from: adam.adsl
  expect: |
    SUBJID, ARMCD, ACTARMCD, RANDFL, SAFFL, NDOSES, ARMNRS
    ST001,  30A,   30A,      Y,      Y,     1,
    ST002,  100B,  100A,     Y,      Y,     1,
    ST003,  100A,  ,         Y,      N,     0,      "ASSIGNED, NOT TREATED"
    ST004,  ,      ,         N,      N,     0,      NOT ASSIGNED
  warnings: {not_as_allocated: 1}

the safety period ends 84 days after the last vaccination, once there will be no other:
  sap: Endpoint 1
  given:
    sdtm.dm: &three |
      USUBJID, ARMCD, ACTARMCD
      FULL,    30A,   30A
      STOPPED, 30A,   30A
      WAITING, 30B,   30B
    sdtm.ex: &doses |
      USUBJID, EXSEQ, EXDOSE, EXTPTNUM, EXSTDTC,    EXENDTC
      FULL,    1,     30,     1,        2021-01-01, 2021-01-01
      FULL,    2,     30,     2,        2021-01-29, 2021-01-29
      FULL,    3,     30,     3,        2021-02-26, 2021-02-26
      FULL,    4,     30,     4,        2021-06-18, 2021-06-18
      STOPPED, 1,     30,     1,        2021-01-01, 2021-01-01
      WAITING, 1,     30,     1,        2021-01-01, 2021-01-01
    sdtm.ds: &ends |
      USUBJID, DSSEQ, DSCAT,             DSSCAT,              DSDECOD,       DSSTDTC
      FULL,    1,     DISPOSITION EVENT, STUDY PARTICIPATION, COMPLETED,     2021-09-10
      STOPPED, 1,     DISPOSITION EVENT, STUDY TREATMENT,     ADVERSE EVENT, 2021-01-05
  from: adam.adsl
  expect: |
    USUBJID, EOTSTT,       DCTREAS,       EOSSTT,    SAFENDT
    FULL,    COMPLETED,    ,              COMPLETED, 2021-09-10
    STOPPED, DISCONTINUED, ADVERSE EVENT, ONGOING,   2021-03-26
    WAITING, ONGOING,      ,              ONGOING,

a withdrawal is listed with its reason and timing:
  sap: Withdrawal
  given:
    sdtm.dm: *three
    sdtm.ex: *doses
    sdtm.ds: *ends
    sdtm.sc: &groups |
      USUBJID, SCSEQ, SCTESTCD, SCSTRESC
      FULL,    1,     STUDYGRP, 1A
      STOPPED, 1,     STUDYGRP, 1A
      WAITING, 1,     STUDYGRP, 1B
  from: results.withdrawals
  expect: |
    USUBJID, REASON,        TIMING
    STOPPED, Adverse Event, I1+4

withdrawals for an adverse event are counted in each group:
  sap: Safety
  given: {sdtm.dm: *three, sdtm.ex: *doses, sdtm.ds: *ends}
  from: from results.disposition where BLOCK like '%adverse event' and STATISTIC = 'percent' and GRP like '30%'
  expect: |
    GRP,                   VALUE
    30 µg AlOH,            50
    30 µg AlOH + Matrix-M, 0

BMI is weight over the square of height:
  sap: Baseline
  given:
    sdtm.dm: |
      USUBJID
      X
    sdtm.vs: |
      USUBJID, VSSEQ, VSTESTCD, VSSTRESN
      X,       1,     HEIGHT,   180
      X,       2,     WEIGHT,   81
  from: adam.adsl
  expect: |
    BMIBL
    25
