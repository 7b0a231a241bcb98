title: Models of antibodies and TRA
defaults: {population: safety, groups: arms}

outputs:
  antibody_model:
    kind: analysis
    title: Mixed model of log anti-6C concentration on group, time point and their interaction
    sap: Endpoint 7
    shown: false
    from: adam.adis
    # Nearly every baseline is below the limit, and so has none of the variance that the model assumes.
    where: ANL01FL = 'Y' and PARAMCD = 'AB6C' and AVISIT <> 'I1-1'
    function: sapwood.methods.mixed.linear_mixed_model
    options: {value: AVAL, subject: USUBJID, arm: GRP, time: AVISITN, reference: 30 µg AlOH, linear: false, log: true}
    returns:
      {KIND: text, TERM: text, GRP: text, AVISITN: number, ESTIMATE: number, LOWER: number, UPPER: number,
       STATISTIC: number, NUMDF: number, DF: number, PVALUE: number}

  antibody_model_tests:
    kind: query
    title: "Mixed model of log anti-6C concentration: tests of group, time point and their interaction"
    sap: Endpoint 7
    from: select replace(TERM, 'arm', 'group') as EFFECT, STATISTIC as F, NUMDF, DF, PVALUE from results.antibody_model where KIND = 'test'
    order: ["contains(EFFECT, ' by ')"]
    labels: {EFFECT: Effect, NUMDF: Numerator df, DF: Denominator df, PVALUE: P}
    decimals: {f: 2, df: 1}
    footnotes: Time points after baseline, with a random intercept for each subject; REML and Satterthwaite's df.

  antibody_model_estimates:
    kind: query
    title: "Mixed model of log anti-6C concentration: geometric means, and ratios to 30 µg AlOH"
    sap: Endpoint 7
    from: >
      select if(KIND = 'ratio', 'Ratio', 'Geometric mean (µg/mL)') as QUANTITY, AVISITN, VISIT, GRP, ESTIMATE, LOWER, UPPER
      from results.antibody_model join tables.visits on VISITNUM = AVISITN
    order: [QUANTITY, AVISITN, &dose "split_part(GRP, ' ', 1)::integer", GRP]
    layout: {rows: [QUANTITY, VISIT], across: GRP, show: {Estimate (95% CI): "estimate (lower, upper)"}}
    labels: {QUANTITY: Quantity, VISIT: Time point}
    decimals: {estimate: 2, lower: 2, upper: 2}

  decay_model:
    like: antibody_model
    title: Mixed model of log anti-6C concentration on days since the fourth vaccination
    where: ANL01FL = 'Y' and PARAMCD = 'AB6C' and VACNUM = 4 and BLQFL is null
    options: {time: VACDAYS, linear: true}
    returns: {KIND: text, TERM: text, GRP: text, ESTIMATE: number, LOWER: number, UPPER: number, PVALUE: number}

  decay:
    kind: query
    title: Decay of anti-6C antibodies after the fourth vaccination
    sap: Endpoint 7
    from: >
      select GRP, if(KIND = 'slope', 'Change in log concentration a day', 'Half-life (days)') as QUANTITY, ESTIMATE, LOWER, UPPER
      from results.decay_model where KIND in ('slope', 'half-life')
    order: [*dose, GRP, QUANTITY]
    layout: {rows: GRP, across: QUANTITY, show: {Estimate (95% CI): "estimate (lower, upper)"}}
    decimals: {estimate: 3 significant, lower: 3 significant, upper: 3 significant}
    footnotes: A line for each group on the log scale, with a random intercept for each subject.

  paired_sera:
    kind: query
    title: Sera with both a TRA and an anti-6C concentration
    shown: false
    from: >
      select USUBJID, AVISIT, AVAL as CONCENTRATION, TRA from results.tra_subjects join adam.adis using (USUBJID, AVISIT)
      where ANL01FL = 'Y' and PARAMCD = 'AB6C' and TRA is not null

  emax_model:
    kind: analysis
    title: Emax curve of TRA on anti-6C concentration
    sap: Software
    shown: false
    from: results.paired_sera
    function: sapwood.methods.emax.emax_curve
    options: {response: TRA, concentration: CONCENTRATION, subject: USUBJID, emax: 100}
    returns: {TERM: text, CONCENTRATION: number, N: integer, ESTIMATE: number, LOWER: number, UPPER: number}

  emax_parameters:
    kind: query
    title: Emax curve of TRA on anti-6C concentration
    sap: Software
    from: >
      select if(TERM = 'EC50', 'EC50 (µg/mL)', 'Hill slope') as TERM, N, ESTIMATE, LOWER, UPPER
      from results.emax_model where TERM in ('EC50', 'HILL')
    layout: {rows: TERM, show: {Sera: n, Estimate (95% CI): "estimate (lower, upper)"}}
    labels: {TERM: Parameter}
    decimals: {estimate: 2, lower: 2, upper: 2}
    footnotes: Least squares, with the maximum fixed at 100%. The intervals allow for a subject's several sera.

  emax_plot:
    kind: figure
    title: Observed TRA against anti-6C concentration, with the Emax curve and its 95% CI
    sap: Efficacy
    from: results.paired_sera
    layers:
      - {plot: scatter, x: CONCENTRATION, y: TRA}
      - {plot: line, from: results.emax_model, where: TERM = 'CURVE', series: "'Emax curve'", x: CONCENTRATION, y: ESTIMATE, lower: LOWER, upper: UPPER}
    x_axis: {label: Anti-6C (µg/mL), log: true}
    y_axis: TRA (%)

  modelled_against_observed:
    kind: figure
    title: TRA modelled from the anti-6C concentration, against observed TRA
    sap: Efficacy
    from: from results.paired_sera join results.emax_model using (CONCENTRATION)
    layers:
      - {plot: scatter, x: TRA, y: ESTIMATE}
      - {plot: line, from: "select unnest([0, 100]) as TRA", series: "'Equality'", x: TRA, y: TRA}
    x_axis: Observed TRA (%)
    y_axis: Modelled TRA (%)
