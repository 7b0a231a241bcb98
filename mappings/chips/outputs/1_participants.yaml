title: Participants
defaults: {population: randomised, groups: allocated}

outputs:
  consort:
    kind: flow
    title: CONSORT diagram, from screening to the end of the challenge period
    sap: ["3.1", "3.2"]
    population: screened
    subgroup: &cohorts [all, cohort_1, cohort_2, cohort_3, cohort_4]
    groups: doses
    steps:
      Screened:
      Eligible: {where: ELIGFL = 'Y', left: Not eligible, reasons: SCRREAS}
      Randomised: {where: RANDFL = 'Y', left: Not randomised, reasons: SCRREAS, split: true}
      Challenged: {where: CHALFL = 'Y', left: Not challenged, reasons: "if(DCSREAS is null, 'Waiting', 'Withdrawn')"}
      Completed:
        where: COMPLFL = 'Y'
        left: Did not complete
        reasons: >
          case when DISCHDTM is null then 'Still in the unit'
               when USUBJID in (select USUBJID from adam.adeff where PARAMN = 1 and ANL01FL = 'Y')
               then 'Withdrew, outcome analysed' else 'Withdrew, outcome missing' end
      Completed and analysed:
        where: COMPLFL = 'Y' and USUBJID in (select USUBJID from adam.adeff where PARAMN = 1 and ANL01FL = 'Y')
        left: Not analysed
        reasons: coalesce(FASREAS, 'Outcome missing')
    footnotes: The primary analysis has those in the last box, and those who withdrew with their outcome known.

  enrolment:
    kind: query
    title: Participant enrolment by cohort
    sap: ["5.1", "2.1"]
    population: screened
    groups: none
    from: >
      select 'Cohort ' || COHORT as COHORT, min(CHALDTM)::date as STARTED, count(*) as SCREENED,
             count(*) filter (RANDFL = 'Y') as RANDOMISED, count(*) filter (EOSSTT = 'COMPLETED') as COMPLETED
      from population group by all
    labels:
      STARTED: Participation start date
      SCREENED: Screened
      RANDOMISED: Randomised
      COMPLETED: Completed follow-up
      COHORT: Cohort
    footnotes: A cohort starts on the day of its first challenge.

  records:
    kind: summary
    title: Summary of available data records
    sap: "5.2"
    population: screened
    groups: none
    show: n
    rows:
      Screened: {condition: "true"}
      Eligible: {condition: ELIGFL = 'Y'}
      Randomised: {condition: RANDFL = 'Y'}
      Challenged: {condition: CHALFL = 'Y'}
      Completed challenge period: {condition: COMPLFL = 'Y'}
      Discharged early: {condition: EARLYFL = 'Y', indent: 1}
      Withdrawn: {condition: DCSREAS is not null}
    footnotes: Withdrawn includes those who left before the challenge or during follow-up.

  analysis_set:
    kind: summary
    title: The analysis set
    sap: "3.4"
    rows:
      In the analysis set: {condition: FASFL = 'Y'}
      Excluded: {condition: FASFL = 'N'}
      Not challenged: {condition: FASREAS = 'Not challenged', indent: 1}
      Non-adherence: {condition: FASREAS = 'Non-adherence', indent: 1}

  demographics:
    kind: summary
    title: Demographics and baseline characteristics
    sap: ["3.5", "4.1", "5.3"]
    subgroup: *cohorts
    from: >
      from population left join (
        select USUBJID, max(AVAL) filter (PARAMCD = 'HEIGHT') as HEIGHT, max(AVAL) filter (PARAMCD = 'WEIGHT') as WEIGHT,
               max(AVAL) filter (PARAMCD = 'BMI') as BMI, max(AVAL) filter (PARAMCD = 'SYSBP') as SYSBP,
               max(AVAL) filter (PARAMCD = 'DIABP') as DIABP, max(AVAL) filter (PARAMCD = 'PULSE') as PULSE,
               max(AVAL) filter (PARAMCD = 'RESP') as RESP, max(AVAL) filter (PARAMCD = 'TEMP') as ORAL
        from adam.advs where ABLFL = 'Y' group by USUBJID) using (USUBJID)
    rows:
      Age (years): {continuous: AGE}
      Sex: {categories: {value: SEX, levels: {Female: F, Male: M, Unknown: U}}}
      Ethnicity: {categories: title_case(ETHNIC)}
      Race: {categories: title_case(RACE)}
      Height (cm): {continuous: HEIGHT}
      Weight (kg): {continuous: WEIGHT}
      BMI (kg/m²): {continuous: BMI, precision: 0}
      Systolic blood pressure (mmHg): {continuous: SYSBP}
      Diastolic blood pressure (mmHg): {continuous: DIABP}
      Pulse rate (/min): {continuous: PULSE}
      Respiratory rate (/min): {continuous: RESP}
      Oral temperature (°C): {continuous: ORAL}

  allocation:
    kind: figure
    title: Proportion allocated to each intervention in each cohort
    sap: ["5.4", "2.3"]
    groups: none
    from: >
      select COHORT, TRT01P, DOSEP, count(*) / sum(count(*)) over (partition by COHORT) as SHARE
      from population group by COHORT, TRT01P, DOSEP
    layers: {plot: bar, x: "'Cohort ' || COHORT", y: SHARE, series: {value: TRT01P, order: DOSEP}, stacked: true}
    x_axis: Cohort
    y_axis: Proportion allocated

  withdrawals:
    kind: listing
    title: Withdrawals
    sap: "3.2"
    where: DCSREAS is not null
    from: adam.adsl
    columns:
      SUBJID: Record ID
      DAYS: {sql: "onset_day(WDRWDTM, CHALDTM)", label: Days since challenge}
      TRT01P: Allocated
      TRT01A: Received
      REASON: {sql: sentence_case(DCSREAS), label: Reason}
      DCSREASP: Details
    footnotes: A participant with no days was withdrawn before being challenged.

  deviations:
    kind: listing
    title: Protocol deviations
    sap: "3.3"
    population: screened
    from: sdtm.dv
    columns: {SUBJID: Record ID, DVSTDTC: Date, DVTERM: Description, TRT01P: Allocated, TRT01A: Received}
