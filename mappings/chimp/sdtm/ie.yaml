extends: templates/form
from: raw.participants
keys: [USUBJID, IESEQ]
sap: 8.2.1
unpivot:
  columns: [baseline_CRF_toestem, baseline_CRF_leeftijd__1, baseline_CRF_kinderen_onder_3, baseline_CRF_excl_65_jaar,
            baseline_CRF_excl_medische_aandoening, baseline_CRF_excl_neusverkouden, baseline_CRF_excl_neusobstructie,
            baseline_CRF_excl_neusspray_medicatie, baseline_CRF_excl_neusoperatie, baseline_CRF_excl_zwangerschap]
  name: FIELD
  value: ANSWER
joins:
  criterion: {from: tables.criteria, by: [FIELD], copy: [IETESTCD, IETEST, IECAT]}
exclude:
  eligible on this point: ANSWER <> criterion.FAILS
variables:
  IESEQ: {sequence: [IETESTCD]}
  IEORRES: ANSWER
  IESTRESC: ANSWER
  IEDTC: SCREENED
checks:
  ineligible:
    when: RANDOMISED is not null
    show: IETEST
    message: the participant was randomised in spite of this criterion. Query it
cut: IEDTC
