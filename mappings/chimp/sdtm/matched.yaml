# The laboratory's specimens that Castor also has, by participant, study day and visit name.
publish: false
from: raw.specimens
keys: [USUBJID, DAY]
copy: [SPECIMEN, DAY]
sap: "6.1"
joins:
  wash:
    from: raw.washes
    by: [DAY]
    where: TAKEN = 'Y'
    on: same_wash(PARTICIPANT, DAY, VISIT_NAME, wash.USUBJID, wash.DAY)
exclude:
  not in Castor: wash is null
variables:
  USUBJID: wash.USUBJID
  MOMENT: wash.MOMENT
