extends: standard/sdtm
variables:
  USUBJID: subject_id(Subject)
