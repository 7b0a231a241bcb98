# One record for each spell at a grade. AEGRPID ties the spells of an event together.
extends: [templates/form, templates/solicited, standard/epoch]
from: raw.events
keys: [USUBJID, AESEQ]
variables:
  AESEQ: {sequence: [AE_number, Spell]}
  AEGRPID: AE_number::text
  AELNKID: AEGRPID
  AETERM: Description
  AEDECOD: {sql: ICD_TITLE, sap: Safety}
  AEICDCD: {sql: ICD_CODE, label: ICD-10 Code, sap: Safety}
  AECAT: listed.KIND
  AEPRESP: flag(listed is not null)
  AESEV: case when Grade = '1' then 'MILD' when Grade = '2' then 'MODERATE' when Grade is not null then 'SEVERE' end
  AESER: Serious
  AEACN: Action
  AEREL: Relation
  AETOXGR: Grade
  AESTDTC: date_with_time(Start_date, Start_time)
  AEENDTC: date_with_time(End_date, End_time)
  _EPOCH_DATE: AESTDTC
  AESTDY:
  AEENDY:
  AEENRF: {value: ONGOING, where: AEENDTC is null}

checks:
  relation_missing:
    when: AEREL is null
    show: AETERM
    message: the relation to the vaccine was not assessed. Query it
  grade_missing:
    when: AESEV is null
    show: AETERM
    message: the event has no grade, so the second holding rule cannot judge it. Query it
  seriousness_missing:
    when: AESER is null
    show: AETERM
    message: the form does not say whether the event is serious, so the first holding rule cannot judge it. Query it
  grave_but_not_serious:
    when: AETOXGR in ('4', '5') and AESER = 'N'
    show: AETERM
    message: an event of grade 4 or 5 is serious, and this one is marked as not. Query it
  onset_missing:
    when: AESTDTC is null
    show: AETERM
    message: the event has no start date. It counts as following a vaccination, and as unsolicited. Query it
cut:
  start: AESTDTC
  reset:
    AEENDTC: {set: {AEENRF: ONGOING}}
