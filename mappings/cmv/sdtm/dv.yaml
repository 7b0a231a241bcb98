extends: templates/form
from: raw.deviations
keys: [USUBJID, DVSEQ]
variables:
  DVSEQ: {sequence: [DVSTDTC, DVREFID]}
  DVREFID: REF
  DVTERM: DESCRIPTION
  DVDECOD: ELIM_CODE
  DVCAT: if(ELIM_CODE is null, 'NOT ELIMINATING', 'ELIMINATING')
  DVSTDTC: {sql: '"DATE"'}
  DVSTDY:
cut:
  start: plan_date(DVSTDTC)
