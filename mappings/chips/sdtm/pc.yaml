extends: templates/form
from: raw.penicillin
keys: [USUBJID, PCSEQ]
variables:
  PCSEQ: {sequence: [PCDTC]}
  PCTESTCD: {value: PENG}
  PCTEST: {value: Benzylpenicillin}
  PCORRES: Result
  PCORRESU: {value: ng/mL, where: Result is not null}
  PCSTRESC: Result
  PCSTRESN: {sql: to_number(Result), where: Result <> 'BLQ'}
  PCSTRESU: PCORRESU
  PCSTAT: {value: NOT DONE, where: Result is null}
  PCREASND: Result__MISSING
  PCSPEC: {value: PLASMA}
  PCLLOQ: LLOQ
  PCDTC: Sampled
  PCDY:
cut: PCDTC
