extends: templates/specimen
from: raw.pk
keys: [USUBJID, PCSEQ]
variables:
  PCSEQ: {sequence: [PCDTC, PCREFID]}
  PCREFID: Accession
  PCTESTCD: {value: NIRS}
  PCTEST: {value: Nirsevimab}
  PCORRES: Result
  PCORRESU: Unit
  _FACTOR: convert_unit(1, PCORRESU, PCSTRESU)
  _BELOW: PCORRES = 'BLQ' or result_qualifier(PCORRES) = '<' or below(result_number(PCORRES), LLOQ)
  PCSTRESC: {sql: "if(_BELOW, 'NQ', number_text(PCSTRESN))", sap: 4.1.7}
  PCSTRESN: denoise(_FACTOR * to_number(if(_BELOW, NULL, PCORRES)))
  PCSTRESU: {value: ug/mL}
  PCSTAT: {value: NOT DONE, where: PCORRES is null}
  PCSPEC: {value: SERUM}
  PCLLOQ: denoise(_FACTOR * LLOQ)
  PCDTC: Collected
  PCDY:
cut: {start: PCDTC, sap: 4.1.5}
