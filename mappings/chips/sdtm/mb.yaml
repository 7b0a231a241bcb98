extends: templates/form
from:
  - select _SUBJECT, 'culture' as FIELD, Collected, Growth as RESULT, Comment from raw.cultures
  - select _SUBJECT, 'id_now' as FIELD, throat_time as Collected, id_now as RESULT from raw.throat
    where id_now is not null
keys: [USUBJID, MBSEQ]
joins:
  test: {from: tables.tests, by: [FIELD]}
variables:
  MBSEQ: {sequence: [MBDTC, MBTESTCD]}
  MBTESTCD: test.TESTCD
  MBTEST: test.TEST
  MBORRES: RESULT
  MBSTRESC: RESULT
  MBSTAT: {value: NOT DONE, where: RESULT is null}
  MBREASND: {sql: Comment, where: RESULT is null}
  MBSPEC: {value: SWABBED MATERIAL}
  MBLOC: {value: THROAT}
  MBMETHOD: if(FIELD = 'culture', 'MICROBIAL CULTURE', 'NUCLEIC ACID AMPLIFICATION TEST')
  MBDTC: Collected
  MBDY:
cut: MBDTC
