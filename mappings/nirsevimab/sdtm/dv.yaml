extends: templates/form
from: raw.deviations
keys: [USUBJID, DVSEQ]
variables:
  DVSEQ: Line
  DVTERM: Description
  DVDECOD: Category
  DVCAT: case Important when 'Y' then 'IMPORTANT' when 'N' then 'NOT IMPORTANT' end
  DVSTDTC: Date
  DVSTDY:
cut: {start: DVSTDTC, sap: 4.1.5}
