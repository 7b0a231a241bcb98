extends: templates/form
from:
  - raw.disposition
  - select _SUBJECT, CONSENTED as Date, 'INFORMED CONSENT OBTAINED' as Status from raw.screening
  - select _SUBJECT, RANDOMISED as Date, 'RANDOMIZED' as Status from raw.screening where RANDOMISED is not null
keys: [USUBJID, DSSEQ]
variables:
  DSSEQ: {sequence: [DSSTDTC, DSCAT desc, DSSCAT desc, DSDECOD]}
  DSTERM: coalesce(Details, Status)
  DSDECOD: Status
  DSCAT: if(Stage is null, 'PROTOCOL MILESTONE', 'DISPOSITION EVENT')
  DSSCAT: case when Stage = 'VACCINATION' then 'STUDY TREATMENT' when Stage is not null then 'STUDY PARTICIPATION' end
  DSSTDTC: Date
  DSSTDY:
cut: DSSTDTC
