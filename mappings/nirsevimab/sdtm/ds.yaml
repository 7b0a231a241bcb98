extends: templates/form
from: raw.end_of_study
keys: [USUBJID, DSSEQ]
joins:
  fatal_illness: {from: sdtm.ce, by: [USUBJID], where: CERSVDTH = 'Y'}
variables:
  DSSEQ: {sequence: [DSSTDTC]}
  DSTERM: coalesce(DETAIL, STATUS)
  DSDECOD: STATUS
  DSCAT: {value: DISPOSITION EVENT}
  DSSTDTC: DSDAT
  DSSTDY:
checks:
  rsv_death_without_illness:
    when: (DTHRSV is not distinct from 'Y') <> (fatal_illness is not null)
    show: DTHRSV
    severity: error
    message: a death from RSV is an endpoint, and this form and the illness log disagree about it. Query the site
cut: {start: DSSTDTC, sap: 4.1.5}
