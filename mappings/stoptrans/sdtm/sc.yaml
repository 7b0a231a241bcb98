extends: templates/form
from: raw.screening
exclude: {not randomised: STUDY_GROUP is null}
keys: [USUBJID, SCSEQ]
variables:
  SCSEQ: {sequence: [SCTESTCD]}
  SCTESTCD: {value: STUDYGRP}
  SCTEST: {value: Study Group}
  SCORRES: {sql: STUDY_GROUP, sap: Randomization}
  SCSTRESC: SCORRES
  SCDTC: {sql: RANDOMISED, required: true}
cut: SCDTC
