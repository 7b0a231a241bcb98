title: Laboratory tests
defaults: {population: safety, groups: treatment, from: adam.adlb}

outputs:
  lab_shifts:
    kind: shift
    title: Shifts in liver and kidney tests from baseline to the last value on treatment
    where: [LVOTFL = 'Y', DTYPE is null, "PARAMCD in ('ALT', 'AST', 'ALKPH', 'BILI', 'CREAT')"]
    by: PARAM
    baseline: BNRIND
    to:
      value: ANRIND
      label: Last value on treatment
      levels: {Low: LOW, Normal: NORMAL, High: HIGH}
      total: Total

  liver_means:
    kind: figure
    title: Transaminases at the scheduled visits
    where:
      - PARAMCD in ('ALT', 'AST') and DTYPE is null
      - ABLFL = 'Y' or (ANL01FL = 'Y' and AVISIT like 'Week%')
    panel: PARAM
    layers: {plot: means, x: "if(ABLFL = 'Y', 0, AVISIT[6:]::integer)", y: AVAL, centre: geomean, bars: ci}
    x_axis: Week
    y_axis: U/L
