extends: templates/illness_form
from: raw.illness_assessments
keys: [USUBJID, RESEQ]
unpivot:
  columns: [RHONCHI, RALES, CRACKLES, WHEEZE, FASTRESP, HYPOXEM, RESPFAIL, APNEA, FLARING, RETRACT, GRUNTING, DEHYDRAT]
  name: RETESTCD
  value: REORRES
  keep_blank: "true"
joins:
  element: {from: tables.elements, by: [RETESTCD], copy: [RETEST, RECAT]}
variables:
  RESEQ: {sequence: [Line, RETESTCD]}
  RELNKID: illness.CELNKID
  RETESTCD:
  REORRES:
  RESTRESC: {sql: REORRES, decode: NY}
  RESTAT: {value: NOT DONE, where: REORRES is null}
  REDTC: ASSDAT
  REDY:
  RESETTNG: {sql: SETTING, label: Setting of Care}
cut: {start: REDTC, sap: 4.1.5}
