extends: templates/form
from: raw.participants
keys: [USUBJID, SCSEQ]
sap: 8.2.2
variables:
  SCSEQ: {value: 1}
  SCTESTCD: {value: EDULEVEL}
  SCTEST: {value: Level of Education Attained}
  SCORRES: baseline_CRF_niveau_opleiding__LABEL
  SCSTRESC: SCORRES
  SCSTAT: {value: NOT DONE, where: SCORRES is null}
  SCDTC: SCREENED
cut: SCDTC
