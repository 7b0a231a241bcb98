extends: templates/form
from: raw.deviations
keys: [USUBJID, DVSEQ]
sap: Adherence
variables:
  DVSEQ: {sequence: [DVSTDTC, DVTERM]}
  DVTERM: Description
  DVCAT: upper(Category)
  DVSTDTC: Date
  DVSTDY:
cut: DVSTDTC
