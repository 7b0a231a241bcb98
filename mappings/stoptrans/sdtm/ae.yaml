# One record for each spell at a grade. AEGRPID ties the spells of an event together.
extends: templates/form
from: raw.events
keys: [USUBJID, AESEQ]
joins:
  listed: {from: tables.solicited, by: {DESCRIPTION: upper(Description)}, required: false}
variables:
  AESEQ: {sequence: [AE_number, Spell]}
  AEGRPID: AE_number::text
  AETERM: Description
  AEDECOD: {sql: ICD_TITLE, sap: Safety}
  AEICDCD: {sql: ICD_CODE, label: ICD-10 Code, sap: Safety}
  AECAT: listed.KIND
  AEPRESP: flag(listed is not null)
  AESEV: Grade
  AESER: Serious
  AEACN: Action
  AEREL: Relation
  AESTDTC: with_time(Start_date, Start_time)
  AEENDTC: with_time(End_date, End_time)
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
cut:
  start: AESTDTC
  reset:
    AEENDTC: {set: {AEENRF: ONGOING}}
