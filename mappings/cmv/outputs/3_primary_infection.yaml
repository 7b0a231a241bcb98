title: Primary infection in seronegative subjects (secondary objective)
defaults: {population: [pp, total], subgroup: seronegative, groups: none}

outputs:
  seroconversion:
    like: fold_rises
    title: Appearance of anti-CMV tegument protein IgG, by time point
    sap: 6.2.2
    subgroup: seronegative
    rows:
      Antibodies present: {condition: AVALCAT1 = 'POSITIVE'}
      First appearance: {condition: CRIT3FL = 'Y'}
    footnotes: N counts subjects with a result; for first appearance, those with no earlier positive result.

  primary_infections:
    like: secondary_infections
    title: Primary infection at any time
    sap: "4.2"
    subgroup: seronegative
    rows:
      Seroconverted: {condition: AVAL > 0}

  primary_incidence:
    like: secondary_incidence
    title: Incidence of primary infection
    sap: "3.2"
    subgroup: seronegative
    footnotes: Time at risk ends at the first positive or the last negative result. The interval is exact Poisson.
