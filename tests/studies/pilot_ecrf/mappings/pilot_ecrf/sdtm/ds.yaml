extends: templates/visit_form
from: raw.ds
keys: [USUBJID, DSSEQ]
variables:
  DSSEQ: {sequence: [_ROW]}
  VISITDY: null
  DSTERM: upper(coalesce(OTHERSP, "IT.DSTERM"))
  DSDECOD: upper(coalesce(OTHERSP, "IT.DSDECOD"))
  DSCAT: >
    case when OTHERSP is not null then 'OTHER EVENT'
         when DSDECOD = 'RANDOMIZED' then 'PROTOCOL MILESTONE'
         else 'DISPOSITION EVENT' end
  DSDTC: concat_ws('T', DSDTCOL, DSTMCOL)
  DSSTDTC: IT.DSSTDAT
  DSSTDY:
