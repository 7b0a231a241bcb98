extends: [standard/bds, standard/ranges, templates/subject_variables]
variables:
  PARAM: parameter.PARAM
  PARAMN: parameter.PARAMN
  ONTRTFL: flag(is_on_treatment(ADT, TRTSDT, TRTEDT, pre_dose := AVISIT = 'Baseline'))
  _POST_BASELINE: AVISITN > 0
