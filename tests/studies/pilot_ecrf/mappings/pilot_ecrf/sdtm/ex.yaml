extends: templates/visit_form
from: raw.ec
keys: [USUBJID, EXSEQ]
variables:
  EXSEQ: {sequence: [EXSTDTC]}
  VISIT: upper(VISITNAME)
  EXTRT: DRUGAD
  EXDOSE: IT.ECDSTXT
  EXDOSU: {sql: IT.ECDOSU, decode: UNIT}
  EXDOSFRM: upper(DOSFM)
  EXDOSFRQ: {sql: DOSFRQ, decode: FREQ}
  EXROUTE: upper("IT.ECROUTE")
  EXSTDTC: IT.ECSTDAT
  EXENDTC: IT.ECENDAT
  EXSTDY:
  EXENDY:
