title: Subjects
defaults: {population: safety, groups: treatment}

outputs:
  subject_flow:
    kind: flow
    title: Flow of subjects through the study
    population: screened
    steps:
      Screened:
      Randomised: {where: RANDDT is not null, left: Screen failure}
      Treated: {where: SAFFL = 'Y', left: Not treated, split: true}
      Completed:
        where: SAFFL = 'Y' and EOSSTT = 'COMPLETED'
        left: Discontinued
        reasons: if(DTHDT is null, 'Other than by death', 'Died')

  demographics:
    kind: summary
    title: Demographic characteristics
    rows:
      Age (years): {continuous: AGE}
      Age group (years): {categories: {value: AGEGR1, levels: ["<18", 18-64, ">64"]}}
      Sex: {categories: {value: SEX, levels: {Female: F, Male: M}}}
      Race: {categories: title_case(RACE)}
      Ethnicity: {categories: title_case(ETHNIC)}
      Duration of treatment (days): {continuous: TRTDURD}
