title: Antibodies

outputs:
  antibodies:
    kind: summary
    title: Anti-RSV antibodies by day after inoculation
    sap: ["7.1", "7.3"]
    population: randomised
    groups: treatment
    from: adam.adis
    by: [PARAM, {value: AVISIT, label: Day}]
    across: statistics
    rows:
      Value: {continuous: AVAL, precision: 1}
    footnotes: A result below the limit of detection counts as half of it.
