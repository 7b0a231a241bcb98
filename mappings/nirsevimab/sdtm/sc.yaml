extends: templates/form
from: raw.background
keys: [USUBJID, SCSEQ]
unpivot:
  columns: [BIRTHWT, GESTAGE, MULTBRTH, SIBLING, EVERBF, CURRBF, SMOKERS, DAYCARE, FHASTHMA, FHHAYFEV, FHECZEMA,
            FHWHEEZE, IC2A, IC2B, IC2C, IC2D, IC2E, IC2F]
  name: SCTESTCD
  value: SCORRES
joins:
  test: {from: tables.characteristics, by: [SCTESTCD], copy: [SCTEST, SCCAT, SCORRESU]}
variables:
  SCSEQ: {sequence: [SCTESTCD]}
  SCTESTCD:
  SCORRES:
  _ANSWER: {sql: SCORRES, decode: ANSWER, where: SCORRESU is null}
  SCSTRESC: coalesce(_ANSWER, SCORRES)
  SCSTRESN: {sql: to_number(SCORRES), where: SCORRESU is not null}
  SCSTRESU: SCORRESU
  # The form has no date. It holds the inclusion criteria, so it is filled in before the dose.
  EPOCH: {value: SCREENING}
cut: none
