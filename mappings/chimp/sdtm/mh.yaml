extends: templates/form
from: raw.participants
keys: [USUBJID, MHSEQ]
sap: 8.2.2
unpivot:
  columns: [ASTHMA, ECZEMA, ALLERGY, POLLEN, MITES, PETS, DRUGS, FOOD, OTHER, LRTI, CONDITION, CHRONIC]
  name: QUESTION
  value: ANSWER
variables:
  MHSEQ: {sequence: [MHCAT, MHSCAT]}
  MHTERM: >
    coalesce(case QUESTION when 'PETS' then WHICH_PETS when 'DRUGS' then WHICH_DRUGS when 'FOOD' then WHICH_FOOD
                           when 'OTHER' then coalesce(WHICH_OTHER, 'OTHER ALLERGEN')
                           when 'CONDITION' then WHICH_CONDITION when 'CHRONIC' then WHICH_CHRONIC end, QUESTION)
  MHCAT: if(QUESTION in ('POLLEN', 'MITES', 'PETS', 'DRUGS', 'FOOD', 'OTHER'), 'ALLERGEN', 'GENERAL')
  MHSCAT: QUESTION
  MHPRESP: {value: Y}
  MHOCCUR: ANSWER
  MHDTC: SCREENED
cut: MHDTC
