one related serious event meets the first rule, and an unrelated one does not count:
  sap: Holding rules
  given:
    adam.adsl: &subjects |
      USUBJID, SAFFL, DOSE01A, TRTSDT,     TRTSDTM
      X,       Y,     30,      2021-01-01, 2021-01-01 10:00
      Y,       Y,     100,     2021-01-01, 2021-01-01 10:00
    sdtm.ae: |
      USUBJID, AESEQ, AEGRPID, AESEV,    AESER, AEREL,    AESTDTC,    AEENDTC
      X,       1,     1,       SEVERE,   Y,     UNLIKELY, 2021-01-02, 2021-01-09
      Y,       1,     1,       MODERATE, Y,     POSSIBLE, 2021-01-05, 2021-01-06
  from: results.holding_status
  expect: |
    RULEN, STATUS,  MET,        SUBJECTS, HELD
    1,     MET,     2021-01-05, 1,        100
    2,     Not met, ,           0,

exactly 72 hours is not more than 72, and one subject twice is not two subjects:
  sap: Holding rules
  given:
    adam.adsl: *subjects
    sdtm.ae: |
      USUBJID, AESEQ, AEGRPID, AESEV,  AEREL,    AESTDTC,          AEENDTC
      X,       1,     1,       SEVERE, PROBABLE, 2021-01-02T08:00, 2021-01-05T08:00
      Y,       1,     1,       SEVERE, PROBABLE, 2021-01-02T08:00, 2021-01-05T08:15
      Y,       2,     2,       SEVERE, PROBABLE, 2021-02-02T08:00, 2021-02-06T08:00
  from: adam.adhold
  expect: |
    USUBJID, GR3HOURS, QUALFL, HOLDFL
    X,       72,       ,
    Y,       72.25,    Y,
    Y,       96,       Y,

the second rule is met when the second subject passes 72 hours:
  sap: Holding rules
  given:
    adam.adsl: *subjects
    sdtm.ae: |
      USUBJID, AESEQ, AEGRPID, AESEV,  AEREL,    AESTDTC,          AEENDTC
      X,       1,     1,       SEVERE, POSSIBLE, 2021-01-02T08:00, 2021-01-05T08:01
      Y,       1,     1,       SEVERE, DEFINITE, 2021-02-02T08:00, 2021-02-09T08:00
  from: results.holding_status
  expect: |
    RULEN, STATUS,  MET,        SUBJECTS, HELD
    1,     Not met, ,           0,
    2,     MET,     2021-02-05, 2,        30

only unbroken time at grade 3 counts:
  sap: Holding rules
  given:
    adam.adsl: *subjects
    sdtm.ae: |
      USUBJID, AESEQ, AEGRPID, AESEV,    AEREL,    AESTDTC,          AEENDTC
      X,       1,     1,       SEVERE,   PROBABLE, 2021-01-02T08:00, 2021-01-04T08:00
      X,       2,     1,       MODERATE, PROBABLE, 2021-01-04T08:00, 2021-01-05T08:00
      X,       3,     1,       SEVERE,   PROBABLE, 2021-01-05T08:00, 2021-01-07T08:00
      Y,       1,     1,       SEVERE,   PROBABLE, 2021-01-02T08:00, 2021-01-04T08:00
      Y,       2,     1,       SEVERE,   PROBABLE, 2021-01-04T08:00,
      Y,       3,     1,       MILD,     PROBABLE, 2021-01-06T08:00, 2021-01-20T08:00
  from: adam.adhold
  expect: |
    USUBJID, SRCSEQ, GR3HOURS, QUALFL
    X,       1,      48,
    X,       3,      48,
    Y,       1,      96,       Y

unknown times give the longest duration, and an ongoing event lasts to the end of the cut-off day:
  sap: Holding rules
  given:
    sdtm.dm: |
      USUBJID, RFICDTC,    RFSTDTC,    RFXSTDTC,   ACTARMCD
      X,       2020-12-01, 2021-01-01, 2021-01-01, 30A
    sdtm.ex: |
      USUBJID, EXSEQ, EXDOSE, EXTPTNUM, EXSTDTC,          EXENDTC
      X,       1,     30,     1,        2021-01-01T10:00, 2021-01-01T10:00
    sdtm.ae: |
      USUBJID, AESEQ, AEGRPID, AESEV,  AEREL,    AESTDTC,          AEENDTC
      X,       1,     1,       SEVERE, PROBABLE, 2021-01-02,       2021-01-05
      X,       2,     2,       SEVERE, PROBABLE, 2021-01-08T11:59, 2021-01-20T08:00
  cut: 2021-01-10
  from: select *, round(GR3HOURS) as HOURS from adam.adhold
  expect: |
    SRCSEQ, HOURS, IMPUTFL, ONGOFL, QUALFL
    1,      96,    Y,       ,       Y
    2,      60,    ,        Y,
