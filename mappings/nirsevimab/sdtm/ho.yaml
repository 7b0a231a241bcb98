extends: templates/illness_form
from: raw.resource_use
keys: [USUBJID, HOSEQ]
variables:
  HOSEQ: Line
  HOLNKID: illness.CELNKID
  HOTERM: RESOURCE
  HODECOD: RESOURCE
  HOSTDTC: HOSTDAT
  HOENDTC: HOENDAT
  HOSTDY:
  HOENDY:
  HOENRF: {value: ONGOING, where: HOONGO = 'Y'}
cut:
  sap: 4.1.5
  start: HOSTDTC
  reset:
    HOENDTC: {set: {HOENRF: ONGOING}}
