title: Sample size
defaults: {population: none, sap: Sample size}

outputs:
  power_simulation:
    kind: analysis
    title: Simulated power and type I error
    shown: false
    function: sapwood.methods.power.reduction_power
    options:
      reductions: [25, 50, 75]
      control_sizes: [10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
      test_sizes: [5, 6, 7, 8, 9, 10]
      counts_per_subject: 20
      log_mean: 3.7037
      dispersion: 4.451
      subject_sd: 0.64
      against_normal: true
      runs: 20000
      seed: 1
    returns: {TRA: integer, N0: integer, N1: integer, POWER: number, MCSE: number, TYPE1: number}

  power:
    kind: query
    title: Empirical power (%) to detect TRA, by the numbers of control and treated subjects
    from: select TRA, N0, N1, POWER from results.power_simulation
    layout: {rows: [TRA, N0], across: N1, show: power}
    labels: {TRA: TRA (%), N0: Control subjects, N1: Treated subjects, POWER: Power}
    decimals: {power: 1}
    footnotes: >
      20,000 simulated trials a cell. The test is a pooled t statistic on the subjects' log mean counts, against 1.96,
      in place of the plan's mixed model. Its type I error is above 5%: see the next table.

  type_1_error:
    kind: query
    title: Type I error (%) of that test, by the numbers of control and treated subjects
    from: select distinct N0, N1, TYPE1 from results.power_simulation
    layout: {rows: N0, across: N1, show: {Error: type1}}
    labels: {N0: Control subjects, N1: Treated subjects}
    decimals: {type1: 1}

  power_as_designed:
    like: power_simulation
    title: Power for a TRA of 75% with eight subjects a side, which the plan puts above 99%
    shown: true
    options: {reductions: [75], control_sizes: [8], test_sizes: [8]}
    labels: {TRA: TRA (%), N0: Control subjects, N1: Treated subjects, POWER: Power (%), MCSE: Simulation error, TYPE1: Type I error (%)}
    decimals: {power: 1, mcse: 2, type1: 1}

  detectable_risk:
    kind: query
    title: The risk of an event that at least one of the planned subjects will have
    from: select 32 as SUBJECTS, 90 as CHANCE, 100 * (1 - (1 - CHANCE / 100) ** (1 / SUBJECTS)) as RISK
    labels: {SUBJECTS: Subjects, CHANCE: Chance of seeing one (%), RISK: Risk (%)}
    decimals: {risk: 1}
