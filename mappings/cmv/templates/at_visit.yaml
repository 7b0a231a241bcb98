extends: templates/scheduled
joins:
  sv: {from: sdtm.sv, by: [USUBJID, VISIT]}
cut:
  joins:
    sv: {from: sdtm.sv, by: [USUBJID, VISIT]}
