# One row for each subject and endpoint that could be evaluated at least once.
extends: standard/subject_records
label: Infection Endpoints Analysis
from: >
  select USUBJID, PARAMCD, count(*) filter (MET = 'Y') as EVENTS, min(PREVVIS) as SINCE, max(VISITNUM) as UNTIL
  from (
    select USUBJID, PREVVIS, VISITNUM, 'FOLD2' as PARAMCD, CRIT1FL as MET from adam.adis
    union all select USUBJID, PREVVIS, VISITNUM, 'FOLD4', CRIT2FL from adam.adis
    union all select USUBJID, 1, VISITNUM, 'SEROCONV', CRIT3FL from adam.adis
    union all select USUBJID, PREVVIS, VISITNUM, 'DNAEVENT', CRIT1FL from adam.admb)
  where MET is not null group by all
omit: [EVENTS, SINCE, UNTIL]
keys: [USUBJID, PARAMCD]
joins:
  endpoint: {from: tables.endpoints, by: [PARAMCD], copy: [PARAMN, PARAM, PARCAT1]}
  opening: {from: sdtm.sv, by: {USUBJID: USUBJID, VISITNUM: SINCE}}
  closing: {from: sdtm.sv, by: {USUBJID: USUBJID, VISITNUM: UNTIL}}
variables:
  AVAL: {sql: EVENTS, sap: "3.1"}
  CRIT1: {value: At least one event}
  CRIT1FL: {sql: yes_no(AVAL > 0), sap: "3.2"}
  PYEARS:
    sql: onset_day(plan_date(closing.SVSTDTC), plan_date(opening.SVSTDTC)) / 365.25
    label: Years at Risk
    sap: "3.1"
checks:
  no_time_at_risk:
    when: PYEARS is null
    show: PARAMCD
    severity: error
    message: the first or last evaluated visit has no date in the eCRF, so the incidence would be wrong. Query the site
