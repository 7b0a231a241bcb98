extends: templates/form
from: raw.infusion
keys: [USUBJID, EXSEQ]
sap: "2.2"
variables:
  EXSEQ: {sequence: [EXSTDTC]}
  EXTRT: if(EXDOSE = 0, 'PLACEBO', 'BENZYLPENICILLIN')
  # The plan calls the plasma concentration that the infusion aims at its dose.
  EXDOSE: arm_dose(dm.ACTARMCD)
  EXDOSU: {value: ng/mL}
  EXDOSFRQ: {value: CONTINUOUS}
  EXROUTE: {value: INTRAVENOUS}
  EXSTDTC: {sql: infusion_start, required: true}
  EXENDTC: infusion_stop
  EXSTDY:
  EXENDY:
cut: {start: EXSTDTC, reset: [EXENDTC]}
