extends: templates/scheduled
from: raw.visit
keys: [USUBJID, VISITNUM]
sap: "2"
variables:
  SVPRESP: {value: Y}
  SVOCCUR: DONE
  SVSTDTC: VISDAT
  # A visit lasts until its last sample.
  SVENDTC: greatest(VISDAT, BLODAT, URIDAT, SALDAT)
  SVSTDY:
  SVENDY:
checks:
  sample_at_missed_visit:
    when: DONE = 'N' and 'Y' in (BLOOD, URINE, SALIVA)
    show: VISIT
    message: a sample was taken at a visit that is marked as not done. Query the site
cut:
  start: record_date(SVSTDTC, SVENDTC, dm.RFSTDTC, VISITDY)
  reset: [SVENDTC]
