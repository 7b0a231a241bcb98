title: Tertiary objectives
defaults: {population: [pp, total], subgroup: classified, groups: known_serostatus}

outputs:
  urine_dna:
    kind: summary
    title: Presence of CMV DNA in urine, by time point
    sap: 6.2.3
    from: adam.admb
    where: MBSPEC = 'URINE'
    by: AVISIT
    across: statistics
    denominator: non_missing
    show: &share [{N: denominator}, n, percent, "lower, upper"]
    rows:
      DNA detected: {condition: DETECTFL = 'Y'}
    footnotes:
      - N counts subjects with an evaluable sample.
      - &selected Samples of a collection visit (SCV) are tested only after a positive one, so they do not represent the cohort.

  urine_dna_differences:
    kind: analysis
    title: Difference in the percentage with CMV DNA in urine, seropositive minus seronegative
    sap: "10.1"
    from: select *, DETECTFL = 'Y' as DETECTED from adam.admb
    where: MBSPEC = 'URINE' and ANL01FL = 'Y'
    function: sapwood.methods.proportions.risk_differences
    options: {event: DETECTED, arm: SEROSTAT, test: Seropositive, reference: Seronegative, by: [AVISITN, AVISIT]}
    returns: {AVISIT: text, N1: integer, EVENTS1: integer, PERCENT1: number, N0: integer, EVENTS0: integer,
              PERCENT0: number, ESTIMATE: number, LOWER: number, UPPER: number}
    decimals: {percent1: 1, percent0: 1, estimate: 2, lower: 2, upper: 2}
    layout:
      rows: AVISIT
      show:
        - Seropositive n/N (%): events1/n1 (percent1)
        - Seronegative n/N (%): events0/n0 (percent0)
        - Difference (95% CI): estimate (lower, upper)
    footnotes: The interval is by Newcombe's method 6 (Miettinen-Nurminen).

  dna_copies:
    kind: summary
    title: Number of CMV DNA copies, by specimen and time point
    sap: 6.2.3
    from: adam.admb
    by: [PARAM, AVISIT]
    denominator: non_missing
    rows:
      Result:
        categories:
          value: AVALCAT1
          levels: {Not detected: NOT DETECTED, Below the LLOQ: BELOW LLOQ, Quantifiable: QUANTIFIABLE}
      Quantifiable samples:
        continuous: AVAL
        where: AVALCAT1 = 'QUANTIFIABLE'
        precision: 0
        show: [{Geometric mean (95% CI): "geomean (geomean_lower, geomean_upper)"}, median, "min, max"]
    footnotes: *selected

  assays:
    kind: summary
    title: Assays that further characterise infection, by time point
    sap: "4.3"
    subgroup: exploratory
    from: adam.adis
    where: PARAMCD <> 'TEGIGG'
    by: [PARAM, AVISIT]
    denominator: non_missing
    show: "n (percent) [lower, upper]"
    rows:
      At or above the cut-off: {condition: AVALCAT1 = 'POSITIVE'}
      Result:
        continuous: AVAL
        precision: 1
        show: [n, {Geometric mean (95% CI): "geomean (geomean_lower, geomean_upper)"}, {Median (range): "median (min, max)"}]
        decimals: {median: 1}
    footnotes: A result below the cut-off counts as half the cut-off. Avidity is measured only where there are antibodies.

  serostatus_table:
    kind: summary
    title: Central serostatus at visit 1, by local serostatus
    sap: "3.3"
    subgroup: all
    groups: study_group
    rows:
      Central laboratory: {categories: {value: SEROSTAT, codelist: SEROSTAT, missing: No result}}
    footnotes: S+ is locally seropositive, and S- locally seronegative.

  serostatus_agreement:
    kind: analysis
    title: Concordance of local and central serostatus
    sap: "3.3"
    subgroup: all
    groups: none
    from: select USUBJID, LOCSTAT = 'Seropositive' as LOCALLY, SEROSTAT = 'Seropositive' as CENTRALLY from adam.adsl
    function: sapwood.methods.contingency.agreement
    options: {first: LOCALLY, second: CENTRALLY}
    returns: {N: integer, BOTH: integer, FIRST: integer, SECOND: integer, NEITHER: integer,
              PERCENT: number, LOWER: number, UPPER: number, KAPPA: number, PVALUE: number}
    decimals: {lower: 1, upper: 1, kappa: 2}
    layout:
      show: [{N: n}, {Both +: both}, {Local + only: first}, {Central + only: second}, {Both -: neither},
             {Agreement % (95% CI): "percent (lower, upper)"}, {Kappa: kappa}, {McNemar p: pvalue}]
    footnotes: N counts subjects with both results. The interval is Clopper-Pearson. The exact p-value is descriptive.

  social_factors:
    kind: summary
    title: Social and behavioural data, by year
    sap: "3.3"
    from: select * from sdtm.sc join tables.schedule using (VISIT, VISITNUM, VISITDY)
    by: {value: AVISIT, order: VISITNUM, label: Time point}
    denominator: non_missing
    rows:
      People in the household: {continuous: SCSTRESN, where: SCTESTCD = 'HOUSEHLD', show: [n, mean (sd), median]}
      Regular contact with children under 3:
        where: SCTESTCD = 'CHILDREN'
        categories: &answer {value: "if(SCSTRESN is null, SCSTRESC, null)", levels: {Yes: Y, No: N, Declined: DECLINED}}
      Sexually active: {where: SCTESTCD = 'SEXACT', categories: *answer}

  infection_by_factor:
    kind: summary
    title: Infection at any time, by demographic, social and behavioural factors at visit 1
    sap: "4.3"
    groups: none
    from: >
      from adam.adinf left join (
        select USUBJID, max(SCSTRESN) as HOUSEHLD, max(SCSTRESC) filter (SCTESTCD = 'CHILDREN') as CHILDREN,
          max(SCSTRESC) filter (SCTESTCD = 'SEXACT') as SEXACT
        from sdtm.sc where VISIT = 'V1' group by USUBJID) using (USUBJID)
    by: {value: PARAM, order: PARAMN, label: Endpoint}
    across: statistics
    denominator: non_missing
    show: *share
    rows:
      Under 14 years: {condition: AVAL > 0, where: AGE < 14}
      14 years or over: {condition: AVAL > 0, where: AGE >= 14}
      Household of up to 4: {condition: AVAL > 0, where: HOUSEHLD <= 4}
      Household of 5 or more: {condition: AVAL > 0, where: HOUSEHLD >= 5}
      Contact with young children: {condition: AVAL > 0, where: CHILDREN = 'Y'}
      No contact with young children: {condition: AVAL > 0, where: CHILDREN = 'N'}
      Sexually active: {condition: AVAL > 0, where: SEXACT = 'Y'}
      Not sexually active: {condition: AVAL > 0, where: SEXACT = 'N'}
    footnotes: Rises and DNA events are among seropositive subjects, and appearance of IgG among seronegative subjects.

  congenital_infection:
    kind: summary
    title: Pregnancy outcomes and congenital CMV infection
    sap: "4.3"
    subgroup: all
    groups: serostatus
    from: adam.adpreg
    denominator: events
    show: "n/denominator (percent) [lower, upper]"
    rows:
      Live births, of known outcomes: {condition: RPSTRESC = 'LIVE BIRTH', where: RPSTRESC <> 'ONGOING'}
      Tested within 10 days, of live births: {condition: CONGFL is not null, where: RPSTRESC = 'LIVE BIRTH'}
      Congenital infection, of those tested: {condition: CONGFL = 'Y', where: CONGFL is not null}
    footnotes:
      - Counts are of fetuses and newborns, by the mother's serostatus; twins count twice.
      - Infection is any CMV DNA in urine or saliva within 10 days of delivery.
