extends: [standard/occurrences, templates/dated]
from: sdtm.mh
keys: [USUBJID, MHSEQ]
variables:
  _START: MHSTDTC
  _END: MHENDTC
  ONGOFL: {sql: flag(MHENRTPT = 'ONGOING'), label: Ongoing at Informed Consent Flag, sap: 4.2.7.3}
