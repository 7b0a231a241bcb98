# An assay of the sera, which are analysed at the time point on their label.
extends: [standard/bds, templates/after_vaccination]

joins:
  planned: {from: tables.visits, by: [VISIT]}
  received:
    from: sdtm.ex
    by: [USUBJID]
    on: complete_date(received.EXSTDTC) < ADT
    summarise: {doses: count(*)}
  # A serum of the day of a vaccination is drawn before it.
  vaccination: {on: complete_date(vaccination.EXSTDTC) < ADT}

variables:
  AVISIT: VISIT
  AVISITN: VISITNUM
  PLANDAY: {sql: "planned.VISITDY - (planned.VISITDY > 0)::integer", label: Planned Days since First Vaccination}
  _MOMENT: ADT
  _DOSES: coalesce(received.doses, 0)
  _UNUSABLE: "NULL::varchar"
  EXCLREAS:
    sql: >
      case when SAFFL = 'N' then 'Not vaccinated'
           when _DOSES <> planned.DOSES and (planned.DOSES = 0 or samples_need_all_vaccinations())
           then format('Drawn after {} of the vaccinations, not {}', _DOSES, planned.DOSES)
           else _UNUSABLE end
    label: Reason Not Analysed
    sap: Adherence
