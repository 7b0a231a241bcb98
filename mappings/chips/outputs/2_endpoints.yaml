title: Endpoints and decisions
defaults: {population: analysis, groups: allocated}

outputs:
  estimands:
    kind: summary
    title: Primary and secondary estimands
    sap: [1.2.1, 1.2.2, "5.5", "5.6"]
    from: adam.adeff
    # 4.5: an interim analyses only the primary estimand.
    where: &reported PARAMN = 1 or CUTDT is null
    by: PARAM
    rows:
      Free of the event: {condition: AVAL = 1, denominator: non_missing, show: n/denominator (percent)}
      Event: {condition: AVAL = 0, denominator: non_missing, show: n/denominator (percent)}
      Missing: {condition: AVAL is null, show: n}
    footnotes: The event of estimand 5 is a positive culture.

  endpoint_basis:
    kind: summary
    title: How each endpoint got its value
    sap: [1.2.1, "4.7"]
    from: adam.adeff
    where: *reported
    by: PARAM
    show: n
    rows:
      Basis: {categories: {value: BASIS, codelist: BASIS}}

  intercurrent_events:
    kind: listing
    title: Intercurrent events in the challenge period
    sap: 1.2.1
    from: select adice.*, BASIS from adam.adice join adam.adeff using (USUBJID) where PARAMN = 1
    where: CHALPFL = 'Y'
    columns:
      SUBJID: Record ID
      TRT01P: Allocated
      CHALDAYS: Days since challenge
      ICETYPE: Intercurrent event
      ATERM: Details
      BASIS: Primary endpoint

  look:
    kind: query
    title: Stage of the trial
    sap: ["4.6", "4.8"]
    population: randomised
    groups: none
    from: >
      select case when FINAL then 'Final analysis' when LOOK = 0 then 'Before the first interim'
                  else 'Interim ' || LOOK end as STAGE,
             ASSESSED, FINAL, not FINAL and LOOK >= first_adaptive_interim() as ADAPTIVE
      from (select count(*) filter (ASSESSFL = 'Y') as ASSESSED, ASSESSED // cohort_size() as LOOK,
                   (count(CUTDT) = 0 and ASSESSED > 0) or LOOK > last_interim() as FINAL
            from population)
    labels:
      STAGE: Stage
      ASSESSED: Participants past the challenge period
      FINAL: Recruitment is over
      ADAPTIVE: Adaptations are permitted

  dose_decisions:
    kind: query
    title: Decision quantities and criteria for each dose
    sap: ["4.5", "4.8"]
    population: none
    groups: none
    from: >
      with quantities as (
        select DOSE, any_value(PROBABILITY) filter (TARGET = lower_target()) as ABOVE_LOWER,
                     any_value(PROBABILITY) filter (TARGET = upper_target()) as ABOVE_UPPER
        from results.fit_pharyngitis_chances join results.fit_pharyngitis using (FIT)
        where SELECTED and STUDIED group by DOSE)
      select DOSE, ABOVE_LOWER, ABOVE_UPPER,
             above(ABOVE_LOWER, success_threshold()) as SUCCESSFUL, below(ABOVE_UPPER, futility_threshold()) as FUTILE,
             case when FINAL then 'None: the trial is over'
                  when not ADAPTIVE then 'None is permitted yet'
                  when DOSE = 0 then 'Keep as the control'
                  when FUTILE and not (SUCCESSFUL and success_outranks_futility()) then 'May drop as futile'
                  when DOSE > min(DOSE) filter (SUCCESSFUL and DOSE > 0) over ()
                  then 'May drop: a lower dose is successful'
                  when SUCCESSFUL then 'May retain as successful'
                  else 'Continue' end as ADAPTATION
      from quantities, results.look
    labels:
      DOSE: Dose (ng/mL)
      ABOVE_LOWER: Pr(π > lower target)
      ABOVE_UPPER: Pr(π > upper target)
      SUCCESSFUL: Successful
      FUTILE: Futile
      ADAPTATION: Adaptation
    decimals: {ABOVE_LOWER: 3, ABOVE_UPPER: 3}
    footnotes: &criteria
      - π is the probability of being pharyngitis-free, in the analysis set, under the selected model.
      - In the plan the targets are 80% and 90%; success is Pr(π > lower) > 0.8, and futility Pr(π > upper) < 0.1.

  trial_decision:
    kind: query
    title: Trial success and futility
    sap: "4.8"
    population: none
    groups: none
    from: >
      select STAGE, (select MODEL from results.fit_pharyngitis where SELECTED) as MODEL,
             low.ABOVE_LOWER, low.SUCCESSFUL, high.ABOVE_UPPER, high.FUTILE,
             case when low.DOSE is null then 'No decision: no model was selected'
                  when not (FINAL or ADAPTIVE) then 'Continue: no adaptation is permitted yet'
                  when low.SUCCESSFUL and (success_outranks_futility() or not high.FUTILE)
                  then if(FINAL, 'The success criterion is met', 'May stop for success')
                  when high.FUTILE then if(FINAL, 'The futility criterion is met', 'May stop for futility')
                  when FINAL then 'Neither criterion is met'
                  else 'Continue: doses up to ' || dose_limit() || ' ng/mL may be added' end as DECISION
      from results.look
      left join results.dose_decisions as low on low.DOSE = lowest_dose()
      left join results.dose_decisions as high on high.DOSE = highest_dose()
    labels:
      STAGE: Stage
      MODEL: Selected model
      ABOVE_LOWER: Pr(π > lower target) at the lowest dose
      SUCCESSFUL: Success
      ABOVE_UPPER: Pr(π > upper target) at the highest dose
      FUTILE: Futility
      DECISION: Decision
    decimals: {ABOVE_LOWER: 3, ABOVE_UPPER: 3}
    footnotes: *criteria
