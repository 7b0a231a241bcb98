extends: standard/occurrences
from: sdtm.cm
keys: [USUBJID, CMSEQ]

variables:
  _START: CMSTDTC
  _END: CMENDTC
  TRTP: TRT01P
  TRTA: TRT01A
  PREFL: flag(ASTDT < TRTSDT)
  ONTRTFL: flag(is_on_treatment(ASTDT, TRTSDT, TRTEDT, end_date := AENDT))
  FUPFL: flag(ASTDT > TRTEDT)
  AOCCPFL:
    flag: {by: [USUBJID, CMDECOD], first: [ASTDT, CMSEQ]}
    where: ONTRTFL = 'Y'
