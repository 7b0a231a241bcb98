extends: templates/findings
from: sdtm.vs
variables:
  _WHEN: VSDTC
  PARAMCD: VSTESTCD
  AVAL: VSSTRESN
records:
  body_mass_index:
    add: computed
    formula: WEIGHT / (HEIGHT / 100) ** 2
    by: [VSDTC]
    set: {PARAMCD: BMI}
