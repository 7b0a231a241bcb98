label: Related Adverse Events per Subject
sap: Safety
extends: standard/subject_records
from: select USUBJID, PARAMN, PARAMCD, PARAM, PARCAT1, COUNTS from adam.adsl, tables.event_counts where SAFFL = 'Y'
omit: [COUNTS]
keys: [USUBJID, PARAMN]

joins:
  events:
    from: adam.adae
    by: [USUBJID]
    where: ANL01FL = 'Y' and RELFL = 'Y'
    on: COUNTS in (events.SYMPTOM, events.ACAT1, events.ACAT2, events.ASEV)
    summarise: {n: count(*)}

variables:
  TRTA: TRT01A
  AVAL: coalesce(events.n, 0)
  CRIT1: {value: At least one event}
  CRIT1FL: yes_no(AVAL > 0)
