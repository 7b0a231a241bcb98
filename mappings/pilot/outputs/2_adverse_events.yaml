title: Adverse events
defaults: {population: safety, groups: treatment, from: adam.adae, where: TRTEMFL = 'Y'}

outputs:
  ae_overview:
    kind: events
    title: Overview of treatment-emergent adverse events
    window: [all, first_month]
    show: [n (percent), events]
    overview:
      Any event: true
      Serious: AESER = 'Y'
      Severe: AESEV = 'SEVERE'
      Possibly or probably related: AEREL in ('POSSIBLE', 'PROBABLE')
      Fatal: AEOUT = 'FATAL'

  ae_terms:
    kind: events
    title: Treatment-emergent adverse events by system organ class and preferred term
    overview: {Any event: true}
    terms:
      - {value: AEBODSYS, label: System organ class}
      - {value: AEDECOD, label: Preferred term}
    show: [n (percent), events]

  ae_severity:
    like: ae_terms
    title: Treatment-emergent adverse events by system organ class and highest severity
    terms: {value: AEBODSYS, label: System organ class}
    highest: {value: AESEV, label: Highest severity, levels: {Mild: MILD, Moderate: MODERATE, Severe: SEVERE}}
    show: n (percent)

  ae_serious:
    kind: listing
    title: Serious or fatal treatment-emergent adverse events
    also_where: AESER = 'Y' or AEOUT = 'FATAL'
    columns:
      USUBJID: Subject
      TRT01A: Treatment
      AGE: Age
      SEX: Sex
      AEDECOD: Preferred term
      ASTDT: Start
      ASTDY: Study day
      AESEV: Severity
      AESER: Serious
      AEREL: Causality
      AEOUT: Outcome
    order: [USUBJID, ASTDT]
