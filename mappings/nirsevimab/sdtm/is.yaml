extends: templates/specimen
from: raw.ada
keys: [USUBJID, ISSEQ]
unpivot: {columns: [ADA, ADATITER, NAB, ANTIYTE], name: ISTESTCD, value: ISORRES, keep_blank: ISTESTCD = 'ADA'}
joins:
  test: {from: tables.antibody_tests, by: [ISTESTCD], copy: [ISTEST]}
variables:
  ISSEQ: {sequence: [ISTESTCD, ISDTC, ISREFID]}
  ISREFID: Accession
  ISTESTCD:
  ISORRES:
  ISSTRESC: replace(ISORRES, '≤', '<=')
  ISSTRESN: {sql: result_number(ISORRES), where: result_qualifier(ISORRES) is null}
  ISSTAT: {value: NOT DONE, where: ISORRES is null}
  ISSPEC: {value: SERUM}
  ISDTC: Collected
  ISDY:
cut: {start: ISDTC, sap: 4.1.5}
