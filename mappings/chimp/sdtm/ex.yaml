extends: templates/form
from: raw.participants
keys: [USUBJID, EXSEQ]
sap: "3.2"
exclude:
  not dosed: DOSED is null
variables:
  EXSEQ: {value: 1}
  EXTRT: {sql: upper(dm.ARM), required: true}
  EXDOSE: {sql: toediening_volume_ml, required: true}
  EXDOSU: {value: mL}
  EXDOSFRM: {value: SOLUTION}
  EXROUTE: {value: NASAL}
  EXSTDTC: DOSED
  EXENDTC: DOSED
  EXSTDY:
  EXENDY:
cut: EXSTDTC
