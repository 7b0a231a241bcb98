extends: templates/form
from: raw.participants
keys: [USUBJID, CMSEQ]
sap: 8.2.2
exclude:
  no medication: baseline_CRF_anam_medicijnen_welke is null
variables:
  CMSEQ: {value: 1}
  CMTRT: baseline_CRF_anam_medicijnen_welke
  CMDTC: SCREENED
cut: CMDTC
