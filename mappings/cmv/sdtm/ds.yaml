extends: templates/form
from: >
  select _SUBJECT, REASON, OTHER, LASTDAT as HAPPENED, null as CONSENT from raw.conclus
  union all by name select _SUBJECT, ICDAT as HAPPENED, 'STUDY' as CONSENT from raw.demog where ICDAT is not null
  union all by name select _SUBJECT, ICDAT as HAPPENED, 'EXPLORATORY ASSAYS' as CONSENT from raw.demog where EXPLCONS = 'Y'
keys: [USUBJID, DSSEQ]
variables:
  DSSEQ: {sequence: [DSCAT desc, DSSCAT desc]}
  DSTERM: coalesce(upper(OTHER), DSDECOD)
  DSDECOD: coalesce(REASON, 'INFORMED CONSENT OBTAINED')
  DSCAT: if(CONSENT is null, 'DISPOSITION EVENT', 'PROTOCOL MILESTONE')
  DSSCAT: coalesce(CONSENT, 'STUDY')
  DSSTDTC: HAPPENED
  DSSTDY:
cut:
  start: plan_date(DSSTDTC)
