extends: [standard/subject_records, templates/core]
label: Protocol Deviations Analysis
from: sdtm.dv
keys: [USUBJID, DVSEQ]
variables:
  ASTDT: {sql: "impute_date(DVSTDTC, 'first')", sap: 4.1.4.1}
  ASTDTF: {sql: imputed_part(DVSTDTC), where: ASTDT is not null}
  ASTDY: {sql: "study_day(ASTDT, TRTSDT)", sap: 4.1.3}
  IPDFL: {sql: flag(DVCAT = 'IMPORTANT'), label: Important Protocol Deviation Flag, sap: 2.2.1}
  COVIDFL: {sql: flag(DVTERM ilike 'COVID%'), label: Related to COVID-19 Flag, sap: 4.2.7.4}
