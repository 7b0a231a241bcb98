extends: standard/occurrences
from: sdtm.ae
keys: [USUBJID, AESEQ]

variables:
  _START: AESTDTC
  _END: AEENDTC
  ASEV: {sql: AESEV, codelist: AESEV}
  ASEVN: {rank: ASEV}
  AREL: AEREL
  TRTEMFL:
    needs: "the plan's emergent rule, such as flag(is_emergent(ASTDT, AENDT, TRTSDT, TRTEDT, days_after := 30))."
    codelist: Y
  AOCCIFL:
    flag: {by: [USUBJID], first: [ASEVN desc, ASTDT, AESEQ]}
    where: TRTEMFL = 'Y'
