extends: templates/at_visit
label: Biospecimen Events
from: raw.visit
keys: [USUBJID, BESEQ]
unpivot: {columns: [BLOOD, URINE, SALIVA], name: SPECIMEN, value: TAKEN}
variables:
  BESEQ: {sequence: [VISITNUM, BECAT]}
  BETERM: {value: COLLECTING}
  BECAT: SPECIMEN
  BEPRESP: {value: Y}
  BEOCCUR: TAKEN
  BESTDTC: case SPECIMEN when 'BLOOD' then BLODAT when 'URINE' then URIDAT else SALDAT end
  BESTDY:
cut:
  start: record_date(BESTDTC, sv.SVENDTC, dm.RFSTDTC, VISITDY)
