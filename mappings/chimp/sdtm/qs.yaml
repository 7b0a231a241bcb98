# Every scheduled entry of an inoculated participant's diary, blank or not.
extends: templates/daily
from: raw.diary
keys: [USUBJID, QSSEQ]
sap: 5.2.1
joins:
  question: {from: tables.diary_items, by: [ITEM], copy: [QSTESTCD, QSTEST, QSCAT, QSSCAT]}
exclude:
  blank and not inoculated: VALUE is null and dm.RFCSTDTC is null
variables:
  QSSEQ: {sequence: [VISITNUM, question.PARAMN]}
  QSORRES: VALUE
  QSSTRESC: VALUE
  QSSTRESN: VALUE
  QSSTAT: {value: NOT DONE, where: VALUE is null}
  QSREASND: upper(VALUE__MISSING)
  # The impression of a cold has no day. It is dated at the end of the days that it describes.
  QSDTC: day_after(dm.RFCSTDTC, coalesce(DAY, symptomatic_last_day()))
  QSDY:
checks:
  score_off_scale:
    when: VALUE > question.HIGHEST
    show: VALUE
    severity: error
    message: the score is above the top of its scale. Correct it in Castor
cut: QSDTC
