title: Laboratory tests
defaults: {population: japan, groups: dose, sap: 4.2.7.1, from: adam.adlb, where: PARCAT2 = 'SUMMARIZED', by: PARAM}

outputs:
  lab_values:
    kind: summary
    title: Laboratory values by visit
    sap: [4.2.7.1, 4.1.6]
    also_where: ANL01FL = 'Y'
    by: [PARAM, AVISIT]
    across: statistics
    rows:
      Value: {continuous: AVAL, precision: RAWDEC}
    footnotes: A result below a limit counts as half of it, and one above a limit as the limit.

  lab_grades:
    kind: summary
    title: Worst DAIDS grade after dosing, and worsening from baseline
    also_where: POSTFL = 'Y' and AGRADE is not null
    denominator: non_missing
    rows:
      Worst grade 3 or 4: {condition: AGRADE >= 3, where: WORSTFL = 'Y'}
      Grade 3: {condition: AGRADE = 3, where: WORSTFL = 'Y', indent: 1}
      Grade 4: {condition: AGRADE = 4, where: WORSTFL = 'Y', indent: 1}
      Two or more grades worse than baseline:
        {condition: WORSENFL is not null, where: BGRADE is not null, rows_per_subject: many}
    footnotes: DAIDS 2.1 has no grades for hematocrit, erythrocytes or urea nitrogen.

  lab_shifts:
    kind: shift
    title: Shifts from the baseline DAIDS grade to the worst after dosing
    also_where: WORSTFL = 'Y'
    baseline: BGRADE
    to: {value: AGRADE, label: Worst grade, levels: {Grade 0: 0, Grade 1: 1, Grade 2: 2, Grade 3: 3, Grade 4: 4}}
