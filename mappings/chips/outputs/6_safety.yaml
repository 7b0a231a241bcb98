title: Safety
defaults: {population: dosed, groups: received, from: adam.adae}

outputs:
  ae_summary:
    kind: events
    title: Adverse events between challenge and discharge, by dose received
    sap: ["5.7", "4.9"]
    where: ANL01FL = 'Y'
    overview: {Any event: true, Any serious event: AESER = 'Y'}
    terms: {value: AEDECOD, label: AE description}
    show: [n, events]

  ae_listing:
    kind: listing
    title: Adverse events, with serious events in italics
    sap: ["3.6", "5.7"]
    population: screened
    italic: AESER = 'Y'
    columns:
      SUBJID: Record ID
      TRT01A: Treatment
      COHORT: Cohort
      AETERM: Event description
      CHALDAYS: Days since challenge
      ONSET: {sql: "replace(AESTDTC, 'T', ' ')", label: Onset}
      STOP: {sql: "replace(AEENDTC, 'T', ' ')", label: Stop}
      ADURN: Duration (days)
      AESER: Serious
      SEVERITY: {sql: sentence_case(AESEV), label: Severity}
      OUTCOME: {sql: "case when AEOUT like 'NOT %' then 'Ongoing' when AEOUT is not null then 'Resolved' end", label: Outcome}
      ACTION: {sql: sentence_case(AEACNOTH), label: Action taken}
    order: [SUBJID, ASTDTM]
    footnotes: The day of the challenge is day 0. Duration counts the first and the last day.
