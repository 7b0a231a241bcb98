extends: [templates/lab_result, templates/dna_result]
from: raw.qpcr
keys: [USUBJID, MBSEQ]
joins:
  tests: {from: raw.qpcr, by: [SUBJECT, VISIT, MATRIX], summarise: {results: "count(*) filter (not is_no_result(RAWRES))"}}
variables:
  _SAMPLE: VISIT || MATRIX
  _SPECIMEN: MATRIX
  MBSEQ: {sequence: [MBSPEC, VISITNUM]}
  MBTESTCD: {value: CMVDNA}
  MBTEST: {value: Cytomegalovirus DNA}
  MBORRES: RAWRES
  MBORRESU: {value: copies/mL, where: result_number(RAWRES) is not null}
  MBSTRESC: upper(RAWRES)
  MBSTRESN: {sql: result_number(RAWRES), where: is_number(RAWRES)}
  MBSTRESU: MBORRESU
  MBSPEC: MATRIX
  MBMETHOD: {value: QUANTITATIVE PCR}
  MBLLOQ: LLOQ
  MBDTC: _TAKEN
  MBDY:
cut:
  start: record_date(MBDTC, sv.SVENDTC, dm.RFSTDTC, VISITDY)
