label: Events under the Holding Rules
sap: Holding rules
extends: standard/subject_records
# One row for each related serious event (rule 1), and each unbroken time of a related event at grade 3 (rule 2).
from: >
  select USUBJID, AEGRPID, RULEN, min(AESEQ) as SRCSEQ, arg_min(AETERM, AESEQ) as AETERM,
         arg_min(AEREL, AESEQ) as AEREL, min(VACTPT) as VACTPT, min(ASTDTM) as ASTDTM, max(UNTIL) as UNTIL,
         bool_or(ENDED is null) as ONGOING, bool_or(coalesce(ASTTMF, AENTMF) is not null) as IMPUTED
  from adam.spells join (values (1), (2)) as rules (RULEN) on if(RULEN = 1, AESER = 'Y', ASEVN = 3)
  group by USUBJID, AEGRPID, RULEN, if(RULEN = 2, RUN, 0)
omit: [UNTIL, ONGOING, IMPUTED]
keys: [USUBJID, RULEN, SRCSEQ]

variables:
  SRCDOM: {value: AE}
  RULEN: {label: Holding Rule Number}
  VACTPT: {label: Time Point from Latest Vaccination}
  AENDTM: {sql: UNTIL, where: not ONGOING}
  ONGOFL: {sql: flag(ONGOING), label: Ongoing Flag}
  IMPUTFL: {sql: flag(IMPUTED), label: Time Imputed Flag}
  GR3HOURS: {sql: "date_diff('minute', ASTDTM, UNTIL) / 60", where: RULEN = 2, label: Hours at Grade 3, sap: Holding rules}
  QUALDTM:
    sql: if(RULEN = 1, ASTDTM, ASTDTM + to_hours(holding_hours()::bigint))
    where: QUALFL = 'Y'
    label: Datetime from Which Event Counts
  QUALFL: {sql: flag(RULEN = 1 or GR3HOURS > holding_hours()), label: Event Counts towards Rule Flag, sap: Holding rules}
  # A subject counts once, from their first such event.
  _FIRST: {flag: {by: [USUBJID, RULEN], first: [QUALDTM, SRCSEQ]}, where: QUALFL = 'Y'}
  _POOL: if(holding_counts_by_dose(), DOSE01A, 0)
  _NTH: {sequence: {by: [RULEN, _POOL], order: [QUALDTM, USUBJID]}, where: _FIRST = 'Y'}
  _MET: min(QUALDTM) filter (_NTH = if(RULEN = 1, 1, holding_subjects())) over (partition by RULEN, _POOL)
  HOLDDTM: {sql: _MET, where: QUALFL = 'Y', label: Datetime Holding Rule Was Met, sap: Holding rules}
  HOLDFL: {sql: flag(HOLDDTM is not null), label: Holding Rule Met Flag, sap: Holding rules}
