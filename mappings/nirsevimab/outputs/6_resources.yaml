title: Healthcare resources and medications
defaults: {population: [treated, japan], groups: dose, sap: 4.2.6.4}

outputs:
  resource_use:
    kind: summary
    title: Resource use for the endpoints' illnesses
    from: adam.adhru
    by: [ENDPT, &period {value: AVISIT, label: Period}]
    rows:
      Any resource: {condition: AVAL > 0, rows_per_subject: many}
      Hospitalization: {condition: AVAL > 0, where: PARAMCD = 'HOSP'}
      ICU admission: {condition: AVAL > 0, where: PARAMCD = 'ICU'}
      Respiratory support: {condition: AVAL > 0, where: PARAMCD = 'SUPPORT'}
      CPAP: {condition: AVAL > 0, where: PARAMCD = 'CPAP', indent: 1}
      Mechanical ventilation: {condition: AVAL > 0, where: PARAMCD = 'VENT', indent: 1}
      Supplemental oxygen: {condition: AVAL > 0, where: PARAMCD = 'OXYGEN'}
      Outpatient visit: {condition: AVAL > 0, where: PARAMCD = 'OUTPAT'}
      Clinic: {condition: AVAL > 0, where: PARAMCD = 'CLINIC', indent: 1}
      Urgent care: {condition: AVAL > 0, where: PARAMCD = 'URGENT', indent: 1}
      Emergency department: {condition: AVAL > 0, where: PARAMCD = 'ED', indent: 1}

  resource_amounts:
    kind: summary
    title: Number and total days of uses, among subjects who used the resource
    from: adam.adhru
    where: AVAL > 0
    by: [ENDPT, *period, {value: PARAM, label: Resource}]
    rows:
      Uses: {continuous: AVAL}
      Days: {continuous: TOTDAYS}
    footnotes: A day that several uses share counts once. Outpatient visits have no duration.

  analgesics:
    kind: summary
    title: Analgesics and antipyretics within one week after dosing
    subgroup: [all, vaccine7]
    from: >
      select USUBJID, ACAT1, count(*) as USES, if(count(ADURN) = count(*), sum(ADURN), NULL) as DAYS
      from adam.adcm where ANL01FL = 'Y' group by all
    where: ACAT1 = 'Analgesic or antipyretic'
    rows:
      Subjects with any use: USES > 0
      Uses per subject: {continuous: USES}
      Sum of their durations (days): {continuous: DAYS}
  antibacterials:
    {like: analgesics, title: Systemic antibacterials through 150 days post dose, subgroup: all, where: ACAT1 = 'Systemic antibacterial'}
  anti_wheezing:
    {like: antibacterials, title: Anti-wheezing medications through 150 days post dose, where: ACAT1 = 'Anti-wheezing'}

  vaccines:
    kind: events
    title: Vaccine doses within 14 days before or after dosing
    sap: 4.2.7.3
    subgroup: vaccine14
    from: adam.adcm
    where: VAC14FL = 'Y'
    overview: {Any vaccine: true}
    terms: {value: ACAT2, label: Vaccine group}
    show: [n (percent), Doses: events]
