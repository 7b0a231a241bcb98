populations:
  screened: {label: All screened subjects}
  safety: {label: Safety population, where: SAFFL = 'Y'}

groups:
  treatment:
    value: TRT01A
    levels:
      Placebo: Placebo
      Xanomeline low dose: Xanomeline Low Dose
      Xanomeline high dose: Xanomeline High Dose
    total: Total

windows:
  first_month: {label: Onset within 28 days of the first dose, where: ASTDY <= 28}

quartiles: sas
continuous: [n, mean (sd), median, "q1, q3", "min, max"]
sort_terms: frequency
