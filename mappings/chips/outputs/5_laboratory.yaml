title: Laboratory measurements
defaults: {population: analysis, groups: allocated, final_only: true}

outputs:
  concentrations:
    kind: summary
    title: Mean steady-state penicillin concentration over the challenge period
    sap: [1.2.1, "2.2"]
    from: adam.adeff
    where: PARAMN = 1
    rows:
      Concentration (ng/mL): {continuous: CSSMEAN, precision: 1, show: &cells [n, mean (sd), "median (q1, q3)"]}

  markers:
    kind: summary
    title: Inflammatory and renal markers
    sap: [1.2.2, "4.3"]
    from: adam.adlb
    where: ANL01FL = 'Y'
    by: [PARAM, AVISIT]
    rows:
      Result: {continuous: AVAL, show: *cells}
    footnotes: A result below the reporting limit counts as half of it. Participants with pharyngitis went home early.

  growth:
    kind: summary
    title: Heaviest growth of Strep A in the challenge period
    sap: [1.2.2, "4.3"]
    from: select USUBJID, arg_max(AVALC, AVAL) as HEAVIEST from adam.admb where CHALPFL = 'Y' group by USUBJID
    rows:
      Growth: {categories: {value: HEAVIEST, codelist: GROWTH}}
