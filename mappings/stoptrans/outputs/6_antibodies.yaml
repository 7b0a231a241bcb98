title: Antibodies
defaults: {population: safety, groups: arms, from: adam.adis, where: ANL01FL = 'Y' and PARAMCD = 'AB6C'}

outputs:
  anti_6c:
    kind: summary
    title: Anti-6C antibody concentration and prevalence
    sap: Endpoint 5
    by: AVISIT
    denominator: non_missing
    decimals: {mean: 3 significant, sd: 3 significant, geomean: 3 significant, geomean_lower: 3 significant, geomean_upper: 3 significant}
    rows:
      Concentration (µg/mL): {continuous: AVAL, show: [mean (sd), &geometric "geomean (geomean_lower, geomean_upper)"]}
      Fold rise from baseline: {continuous: R2BASE, show: *geometric}
      Seropositive: CRIT1FL = 'Y'
    footnotes: Each value is the mean of its duplicates, with half the limit for a well below it.

  anti_r06c: {like: anti_6c, title: Anti-R0.6C antibody concentration and prevalence, sap: Endpoint 8, where: ANL01FL = 'Y' and PARAMCD = 'ABR06C'}
  anti_r0: {like: anti_6c, title: Anti-R0 antibody concentration and prevalence, sap: Endpoint 8, where: ANL01FL = 'Y' and PARAMCD = 'ABR0'}

  antibody_subjects_plot:
    kind: figure
    title: Anti-6C antibody concentration of each subject
    sap: Endpoint 7
    panel: TRT01A
    layers: {plot: spaghetti, x: "onset_day(ADT, TRTSDT)", y: AVAL}
    x_axis: Days since the first vaccination
    y_axis: {label: Anti-6C (µg/mL), log: true}

  antibody_means_plot:
    kind: figure
    title: Geometric mean anti-6C antibody concentration, with its 95% CI
    sap: Endpoint 7
    layers: {plot: means, x: PLANDAY, y: AVAL, centre: geomean, bars: ci}
    x_axis: Planned days since the first vaccination
    y_axis: {label: Anti-6C (µg/mL), log: true}

  kinetics_subjects:
    kind: analysis
    title: Anti-6C peak, AUC and half-life of each subject
    sap: Software
    population: kinetics
    from: select *, onset_day(ADT, TRTEDT) as DAY, if(BLQFL = 'Y', 0, AVAL) as CONCENTRATION from adam.adis
    function: sapwood.methods.curves.noncompartmental
    options: {value: CONCENTRATION, subject: USUBJID, time: DAY, by: GRP, terminal_from: 1, fewest_points: 2}
    returns: {GRP: text, USUBJID: text, CMAX: number, TMAX: number, TLST: number, AUCLST: number, AUCIFO: number, LAMZHL: number}
    labels:
      GRP: Group
      USUBJID: Subject
      CMAX: Peak (µg/mL)
      TMAX: Peak, days after I4
      TLST: Last, days after I4
      AUCLST: AUC to last (µg·day/mL)
      AUCIFO: AUC to infinity
      LAMZHL: Half-life (days)
    by: GRP
    decimals: {cmax: 2, auclst: 0, aucifo: 0, lamzhl: 1}
    footnotes: Linear trapezoids on actual days from baseline, with zero for a value below the limit.

  kinetics:
    kind: summary
    title: Anti-6C peak, AUC and half-life
    sap: Endpoint 7
    population: kinetics
    from: results.kinetics_subjects
    where: "true"
    rows:
      Peak (µg/mL): {continuous: CMAX, precision: 0, show: &skewed [n, *geometric, "median (q1, q3)"]}
      AUC to I4+84 (µg·day/mL):
        continuous: AUCLST
        where: USUBJID in (select USUBJID from adam.adis where ANL01FL = 'Y' and PARAMCD = 'AB6C' and AVISIT = 'I4+84')
        precision: 0
        show: *skewed
      AUC to infinity (µg·day/mL): {continuous: AUCIFO, precision: 0, show: *skewed}
      Half-life (days): {continuous: LAMZHL, precision: 0, show: *skewed}

  peak_tested:
    kind: analysis
    title: Welch's tests of the log peaks
    shown: false
    population: kinetics
    from: from results.kinetics_subjects join population using (USUBJID) join tables.contrasts using (ACTARMCD)
    where: POSITION > 0
    function: sapwood.methods.means.geometric_mean_ratios
    options: {value: CMAX, arm: SIDE, test: test, reference: reference, by: [POSITION, CONTRAST]}
    returns: {POSITION: integer, CONTRAST: text, N1: integer, N0: integer, ESTIMATE: number, LOWER: number, UPPER: number, PVALUE: number}

  peak_compared:
    kind: analysis
    title: Peak anti-6C concentration between doses and between adjuvants
    sap: Endpoint 11
    population: kinetics
    from: results.peak_tested
    where: "true"
    function: sapwood.methods.multiplicity.adjusted
    returns: {CONTRAST: text, N1: integer, N0: integer, ESTIMATE: number, LOWER: number, UPPER: number, PVALUE: number, ADJUSTED: number}
    layout:
      rows: CONTRAST
      show: {Subjects: "n1, n0", Ratio of geometric means (95% CI): "estimate (lower, upper)", P: pvalue, "P, Holm": adjusted}
    labels: {CONTRAST: Comparison}
    decimals: {estimate: 2, lower: 2, upper: 2}
    footnotes: Welch's t test on logs.
