extends: templates/at_visit
from: raw.social
keys: [USUBJID, SCSEQ]
unpivot: {columns: [HOUSEHLD, CHILDREN, SEXACT], name: SCTESTCD, value: SCORRES}
joins:
  question: {from: tables.questions, by: [SCTESTCD], copy: [SCTEST]}
variables:
  SCSEQ: {sequence: [SCTESTCD, VISITNUM]}
  SCTESTCD:
  SCORRES:
  SCSTRESC: SCORRES
  SCSTRESN: {sql: to_number(SCORRES), where: SCTESTCD = 'HOUSEHLD'}
  SCDTC: sv.SVSTDTC
  SCDY: sv.SVSTDY
cut:
  start: record_date(SCDTC, sv.SVENDTC, dm.RFSTDTC, VISITDY)
