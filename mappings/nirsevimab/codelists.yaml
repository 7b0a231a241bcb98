RACE: [AMERICAN INDIAN OR ALASKA NATIVE, ASIAN, BLACK OR AFRICAN AMERICAN, NATIVE HAWAIIAN OR OTHER PACIFIC ISLANDER,
       WHITE, MULTIPLE, OTHER]
ETHNIC: [HISPANIC OR LATINO, NOT HISPANIC OR LATINO]
ANSWER: {N: [No, "0"], Y: [Yes, "1"]}
STATUS: [COMPLETED, SCREEN FAILURE, DEATH, LOST TO FOLLOW-UP, WITHDRAWAL BY PARENT/GUARDIAN, OTHER]
CONTACT: {IN PERSON: On site, TELEPHONE CALL: Telephone, NOT DONE: }
OUT: [RECOVERED/RESOLVED, RECOVERING/RESOLVING, RECOVERED/RESOLVED WITH SEQUELAE, NOT RECOVERED/NOT RESOLVED, FATAL, UNKNOWN]
ONSET: {"<=7": ≤ 7 days, 8-14: 8 - 14 days, ">14": "> 14 days"}
AESEV: [Grade 1, Grade 2, Grade 3, Grade 4, Grade 5]
AEREL: {NOT RELATED: No, RELATED: Yes}
RESULT: {NEGATIVE: [NEG, Not Detected], POSITIVE: [POS, Detected]}
TRACT: [LRTI, URTI]
RSV_TEST: [RSV, RSVA, RSVB]
SETTING: [OUTPATIENT CLINIC, URGENT CARE, EMERGENCY DEPARTMENT, HOSPITAL]
RESOURCE: [HOSPITAL, ICU, CPAP, VENTILATION, OXYGEN, OUTPATIENT CLINIC, URGENT CARE, EMERGENCY DEPARTMENT]

DOSE_GROUP: [Nirsevimab 50mg/100mg, Nirsevimab 200mg]
AGE_GROUP: ["< 12 months", ">= 12 months"]
BIRTH_WEIGHT: ["<= 2.5 kg", "> 2.5 kg"]
WEIGHT: ["< 5 kg", ">= 5 to < 10 kg", ">= 10 kg"]
COMPLIANCE: [Full dose, "> 50% of full dose", 50% of full dose, "< 50% of full dose"]
ADA_STATUS: [ADA positive, ADA negative, No ADA result]
RSV_STATUS: [Positive, Negative, Not done]

# 4.2.5.3: from the least severe to the most.
LRTI_SEVERITY:
  - Not protocol-defined, non-RSV, outpatient
  - Not protocol-defined, non-RSV, hospitalized
  - Not protocol-defined, RSV, outpatient
  - Not protocol-defined, RSV, hospitalized
  - Protocol-defined, non-RSV, outpatient
  - Protocol-defined, non-RSV, hospitalized
  - Protocol-defined, RSV, outpatient
  - Protocol-defined, RSV, hospitalized
ADMISSION_SEVERITY: ["Non-LRTI, non-RSV", "Non-LRTI, RSV", "LRTI, non-RSV", "LRTI, RSV"]
