# One row for each challenged participant and estimand. AVAL is 1 if free of the event, and 0 if not.
extends: [standard/subject_records, templates/core]
label: Efficacy Endpoints Analysis
from: select STUDYID, USUBJID, estimands.* from adam.adsl, tables.estimands where CHALFL = 'Y'
keys: [USUBJID, PARAMN]

joins:
  event: {from: adam.evidence, by: [USUBJID, PARAMCD], where: SHOWN, first: [ADTM, ASEQ]}
  assessed: {from: adam.evidence, by: [USUBJID, PARAMCD], summarise: {results: count(*)}}
  intercurrent: {from: adam.adice, by: [USUBJID], where: CHALPFL = 'Y', first: [ASEQ]}
  infection: {from: adam.adice, by: [USUBJID], where: CHALPFL = 'Y' and ICETYPEN = 1, first: [ASEQ]}
  steady_state: {from: adam.adpc, by: [USUBJID], where: ANL01FL = 'Y', summarise: {mean: favg(AVAL order by ASEQ)}}
  diagnosed: {from: sdtm.ds, by: [USUBJID], where: DSSCAT = 'STUDY TREATMENT' and DSTERM = 'PHARYNGITIS'}

variables:
  TRTP: TRT01P
  CSSMEAN: {sql: steady_state.mean, label: Mean Steady-State Concentration (ng/mL), sap: 1.2.1}
  ADTM: {sql: event.ADTM, label: Datetime of First Evidence of the Event}
  ADT: ADTM::date
  ADY: study_day(ADT, TRTSDT)
  SRCDOM: event.SRCDOM
  SRCSEQ: event.ASEQ
  ICETYPE: {sql: intercurrent.ICETYPE, label: First Intercurrent Event, sap: 1.2.1}
  ICEDTM: {sql: intercurrent.ASTDTM, label: Datetime of First Intercurrent Event}
  _COMPOSITE: infection is not null and (composite_overrides() or intercurrent.ICETYPEN = 1)
  BASIS:
    sql: >
      case when adsl.ASSESSFL = 'N' then 'Still in the challenge period'
           when ADTM is not null and intercurrent is null then 'Event observed'
           when ADTM <= ICEDTM then 'Event before an intercurrent event'
           when _COMPOSITE then 'Event assumed after a severe infection'
           when intercurrent is not null then 'Missing after an intercurrent event'
           when assessed is null then 'Missing, with no result'
           else 'No event' end
    label: Basis of the Analysis Value
    codelist: BASIS
    sap: [1.2.1, 1.2.2]
  AVAL: {sql: "case when BASIS = 'No event' then 1 when BASIS like 'Event%' then 0 end", sap: [1.2.1, 1.2.2]}
  ANL01FL: {sql: flag(FASFL = 'Y' and AVAL is not null), sap: "4.7"}

checks:
  diagnosis_differs:
    when: PARAMCD = 'PHARFREE' and diagnosed is not null and event is null
    message: the infusion was stopped for pharyngitis, but no examination meets the criteria. Query the site
