an abnormality lasts from its first result to the next that is not abnormal on that side:
  sap: Laboratory
  given: &results
    adam.adsl: |
      USUBJID, SAFFL, TRTSDT,     TRTSDTM
      X,       Y,     2021-01-02, 2021-01-02 10:00
    sdtm.ex: |
      USUBJID, EXSEQ, EXTPTNUM, EXSTDTC
      X,       1,     1,        2021-01-02T10:00
    sdtm.lb: |
      USUBJID, LBSEQ, LBTESTCD, LBTEST,     LBSTRESU, LBSTRESC, LBSTNRLO, LBSTNRHI, LBCLSIG, LBDTC
      X,       1,     WBC,      Leukocytes, 10^9/L,   3.9,      4,        11,       ,        2020-12-20T08:00
      X,       2,     WBC,      Leukocytes, 10^9/L,   4,        4,        11,       ,        2021-01-01T08:00
      X,       3,     WBC,      Leukocytes, 10^9/L,   3,        4,        11,       ,        2021-01-04T08:00
      X,       4,     WBC,      Leukocytes, 10^9/L,   ,         4,        11,       ,        2021-01-06T08:00
      X,       5,     WBC,      Leukocytes, 10^9/L,   2,        4,        11,       Y,       2021-01-09T08:00
      X,       6,     WBC,      Leukocytes, 10^9/L,   12,       4,        11,       ,        2021-01-16T08:00
      X,       7,     WBC,      Leukocytes, 10^9/L,   13,       4,        11,       ,        2021-01-20T08:00
  from: adam.adlbab
  expect: |
    ANRIND, AVAL, ASTDT,      VACTPT, AENDT,      ADURN, ONGOFL, TRTEMFL, LBCLSIG
    LOW,    3.9,  2020-12-20, ,       2021-01-01, 12,    ,       ,
    LOW,    2,    2021-01-04, I1+2,   2021-01-16, 12,    ,       Y,       Y
    HIGH,   13,   2021-01-16, I1+14,  ,           4,     Y,      Y,
  warnings: {significant_without_event: 1}

baseline is the last result before the first vaccination:
  sap: Laboratory
  given: *results
  from: from adam.adlb where LBSEQ <= 3
  expect: |
    LBSEQ, ABLFL, BASE, CHG
    1,     ,      4,
    2,     Y,     4,
    3,     ,      4,    -1
