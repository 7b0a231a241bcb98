# One row for each illness and each endpoint of Table 1 that it meets.
extends: [standard/subject_records, templates/endpoint]
label: Illnesses that Meet an Endpoint
from: >
  select STUDYID, USUBJID, ENDPTCD, ENDPT, ENDPTN, CESEQ, CELNKID, CEAENO, ASTDT, ASTDY, RSVTYPE
  from adam.adre join tables.endpoints
    on (DEATH = 'Y' and CERSVDTH = 'Y') or (
      (DEFINED is null or DEFINFL = 'Y') and (LRTI is null or LRTIFL = 'Y') and (INPATIENT is null or HOSPFL = 'Y')
      and (RSV is null or RSVCENT = 'Positive' or (RSV = 'ANY' and RSVLOCAL = 'Positive')))
keys: [USUBJID, ENDPTCD, CESEQ]
sap: 4.2.5.3
variables:
  CELNKID: {label: Link ID}
  CEAENO: {label: Associated Adverse Event Number}
  RSVTYPE: {label: RSV Subtype}
  AOCCFL: {flag: {by: [USUBJID, ENDPTCD], first: [ASTDT, CESEQ]}, where: ASTDY >= 1, sap: 3.2.3}
