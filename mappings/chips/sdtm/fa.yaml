extends: templates/form
from: raw.throat
keys: [USUBJID, FASEQ]
unpivot: {columns: [sore_throat, throat_signs, tonsil_size], name: FIELD, value: RESULT, keep_blank: "true"}
joins:
  test: {from: tables.tests, by: [FIELD]}
variables:
  FASEQ: {sequence: [FADTC, test.PARAMN]}
  FATESTCD: test.TESTCD
  FATEST: test.TEST
  FAOBJ: {value: PHARYNGITIS, label: Object of the Observation}
  FAORRES: RESULT
  FASTRESC: RESULT
  FASTRESN: {sql: to_number(RESULT), where: FATESTCD = 'TONSIL'}
  FASTAT: {value: NOT DONE, where: RESULT is null}
  FADTC: throat_time
  FADY:
cut: FADTC
