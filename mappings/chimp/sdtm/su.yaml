label: Substance Use
extends: templates/form
from: raw.participants
keys: [USUBJID, SUSEQ]
sap: 8.2.2
variables:
  SUSEQ: {value: 1}
  SUTRT: {value: CIGARETTES}
  SUPRESP: {value: Y}
  SUOCCUR: baseline_CRF_anam_roken
  SUDOSE: baseline_CRF_anam_roken_hoeveel
  SUDOSFRQ: {value: QD, where: SUDOSE is not null}
  SUDURTXT: {sql: baseline_CRF_anam_roken_hoe_lang, label: Duration of Use as Written}
  SUDTC: SCREENED
cut: SUDTC
