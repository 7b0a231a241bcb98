extends: standard/sdtm
variables:
  USUBJID: USUBJID
