label: Antibody Analysis
extends: templates/by_day
from: sdtm.is
copy: [USUBJID, ISSEQ, ISSTRESC, ISLLOD]
joins:
  parameter: {from: tables.antibody_tests, by: [ISSPEC, ISTESTCD]}
variables:
  PARAMCD: parameter.PARAMCD
  ADT: complete_date(ISDTC)
  DTYPE: {value: HALFLOD, where: "under_limit(ISSTRESC, ISLLOD)", sap: "6.3"}
  AVAL: {sql: "if(DTYPE = 'HALFLOD', ISLLOD / 2, result_number(ISSTRESC))", sap: "5.2.2, 6.3"}
