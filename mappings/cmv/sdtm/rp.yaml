# One record for each fetus, so twins have two.
extends: templates/form
label: Reproductive System Findings
from: raw.preg
keys: [USUBJID, RPSEQ]
variables:
  RPSEQ: {sequence: [PREGNO, CHILDNO]}
  RPLNKID: PREGNO || '.' || CHILDNO
  RPTESTCD: {value: PREGOUT}
  RPTEST: {value: Pregnancy Outcome}
  RPORRES: coalesce(OUTCOME, 'ONGOING')
  RPSTRESC: RPORRES
  RPDTC: REPDAT
  RPENDTC: OUTDAT
  # The form has no date of conception.
  RPSTRTPT: {value: BEFORE, where: RPDTC is not null}
  RPSTTPT: RPDTC
cut:
  start: plan_date(RPDTC)
  reset:
    RPENDTC: {date: plan_date(RPENDTC), set: {RPORRES: ONGOING, RPSTRESC: ONGOING}}
