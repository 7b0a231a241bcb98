extends: templates/form
from: raw.deviation
keys: [USUBJID, DVSEQ]
sap: "3.3"
variables:
  DVSEQ: redcap_repeat_instance
  DVTERM: deviation_text
  DVSTDTC: deviation_date
  DVSTDY:
cut: DVSTDTC
