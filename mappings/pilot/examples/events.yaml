# Worked out from the definitions in admiral's templates. The subjects are made up.
a partial start in the month of the first dose is emergent, and so are the 30 days after the last:
  given:
    sdtm.dm: &subject |
      USUBJID, DMDTC,      RFXSTDTC,   RFXENDTC
      X,       2013-03-01, 2013-03-10, 2013-05-31
    sdtm.ex: &dosing |
      USUBJID, EXSEQ, EXTRT,      EXDOSE, EXSTDTC,    EXENDTC
      X,       1,     XANOMELINE, 54,     2013-03-10, 2013-03-23
      X,       2,     XANOMELINE, 81,     2013-03-24, 2013-05-31
    sdtm.ae: |
      USUBJID, AESEQ, AESEV,  AESTDTC
      X,       1,     MILD,   2013-03
      X,       2,     MILD,   2013-02
      X,       3,     SEVERE, 2013-06-30
      X,       4,     SEVERE, 2013-07-01
  from: adam.adae
  expect: |
    AESEQ, ASTDT,      ASTDTF, ASTDY, TRTEMFL, AOCCIFL, DOSEON, LDOSEDTM
    1,     2013-03-10, D,      1,     Y,       ,        54,     2013-03-10 00:00
    2,     2013-02-01, D,      -37,   ,        ,        ,
    3,     2013-06-30, ,       113,   Y,       Y,       ,       2013-05-31 00:00
    4,     2013-07-01, ,       114,   ,        ,        ,       2013-05-31 00:00

a subject who is being dosed at the cut has no last dose yet:
  given:
    sdtm.dm: *subject
    sdtm.ex: *dosing
    sdtm.ae: |
      USUBJID, AESEQ, AESTDTC,    AEENDTC,    AEOUT
      X,       1,     2013-05-01, 2013-05-20, RECOVERED/RESOLVED
  cut: 2013-05-15
  from: adam.adae
  expect: |
    TRTEDT, TRTEMFL, AENDT, AEOUT,                      LDOSEDTM
    ,       Y,       ,      NOT RECOVERED/NOT RESOLVED, 2013-05-01 00:00
