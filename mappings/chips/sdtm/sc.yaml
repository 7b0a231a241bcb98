extends: templates/form
from: raw.screening
keys: [USUBJID, SCSEQ]
variables:
  SCSEQ: {sequence: [SCTESTCD]}
  SCTESTCD: {value: COHORT}
  SCTEST: {value: Cohort}
  SCORRES: cohort
  SCSTRESC: cohort
  SCSTRESN: cohort
  SCDTC: consent_date
cut: SCDTC
