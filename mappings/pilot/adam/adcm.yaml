extends: [standard/adcm, templates/with_times]

variables:
  ANL01FL: ONTRTFL
  APHASE:
    sql: >
      case 'Y' when PREFL then 'Pre-Treatment' when ONTRTFL then 'On-Treatment' when FUPFL then 'Follow-Up' end
    codelist: PHASE
  APHASEN: {rank: APHASE}
