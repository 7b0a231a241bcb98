title: Laboratory values
defaults: {population: safety, groups: received, from: adam.adlbab, sap: Laboratory}

outputs:
  lab_abnormality_counts:
    kind: events
    title: Subjects with a laboratory abnormality that began after the first vaccination
    where: TRTEMFL = 'Y'
    overview: {Any: true, Clinically significant: LBCLSIG = 'Y'}
    terms: {value: "PARAM || ', ' || lower(ANRIND)", label: Test, order: PARAMN}
    show: [n (percent), events]

  lab_abnormalities:
    kind: listing
    title: Laboratory abnormalities by participant, with onset and duration
    columns:
      USUBJID: Subject
      STUDYGR: Group
      PARAM: Test
      SIDE: {sql: title_case(ANRIND), label: Side}
      LIMIT: {sql: "if(ANRIND = 'LOW', ANRLO, ANRHI)", label: Limit}
      AVAL: Most extreme
      ASTDT: Onset
      TIMING: {sql: "coalesce(VACTPT, 'Before I1')", label: Time point}
      DAYS: {sql: "if(ONGOFL = 'Y', '≥ ', '') || number_text(ADURN)", label: Days}
      LBCLSIG: Significant
      LBLNKID: AE no.
    order: [USUBJID, ASTDT, PARAMN]
    footnotes: Days run from the first abnormal result to the next that is not; with ≥, to the last result.
