extends: templates/form
from: raw.events
keys: [USUBJID, AESEQ]
sap: 8.2.4
joins:
  coded: {from: "select *, lower(Verbatim) as WRITTEN from raw.coding", by: {WRITTEN: lower(AE_omschrijving)}}
  report:
    from: raw.serious_events
    by: {USUBJID: USUBJID, SAE_startdatum: AE_startdatum}
    where: SAE_SAE is distinct from 'N'
    on: AE_SAE = 'Y'

variables:
  AESEQ: {sequence: [AESTDTC, AETERM, INSTANCE]}
  AETERM: AE_omschrijving
  AEDECOD: coded.Term
  AEBODSYS: coded."Body system"
  AECAT: {sql: coded.Class, sap: "7.4"}
  AESEV: AE_ernst__LABEL
  AESER: {sql: AE_SAE, sap: 5.3.2}
  AEACN: AE_actie__LABEL
  AEREL: {sql: report.SAE_relatie_IMP__LABEL, sap: 8.2.5}
  AERELPRC: {sql: AE_relatie__LABEL, label: Relationship to Study Procedures}
  AEEXPECT: {sql: "coalesce(report.SAE_verwacht__LABEL, AE_verwacht)", label: Expected Event, sap: 5.3.3}
  AEOUT: AE_uitkomst__LABEL
  _CRITERION: report.SAE_categorie__LABEL
  AESCONG: flag(_CRITERION = 'CONGENITAL')
  AESDISAB: flag(_CRITERION = 'DISABILITY')
  AESDTH: flag(_CRITERION = 'DEATH')
  AESHOSP: flag(_CRITERION = 'HOSPITAL')
  AESLIFE: flag(_CRITERION = 'LIFE')
  AESMIE: flag(_CRITERION = 'INTERVENTION')
  AESTDTC: AE_startdatum
  AEENDTC: AE_stopdatum
  AESTDY:
  AEENDY:

checks:
  uncoded_event:
    when: coded is null
    show: AETERM
    message: the event counts as neither local nor systemic until it is added to coding/adverse_events.csv
  serious_without_report:
    when: AESER = 'Y' and report is null
    show: AETERM
    message: no SAE form has this start date. Query it

cut:
  start: impute_date(AESTDTC, 'first', not_before := complete_date(dm.RFXSTDTC))
  reset:
    AEENDTC:
      set: {AEOUT: NOT RECOVERED/NOT RESOLVED, AESDTH: null}
