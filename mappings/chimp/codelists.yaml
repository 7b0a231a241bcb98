NY: {N: [No, 0, "false"], Y: [Yes, 1, "true"]}
NYU: {N: 0, Y: 1, U: 2}
ARM: [Palivizumab, Placebo]
EDUCATION: [None, Primary school, VMBO, HAVO, VWO, MBO, HBO, University]
END: [COMPLETED, SCREEN FAILURE, WITHDRAWAL BY SUBJECT, LOST TO FOLLOW-UP, ADVERSE EVENT, DEATH]
SWAB: [POSITIVE, NEGATIVE]
# The form answers "was the test done" with Positive or Negative.
DONE: {Y: Positive, N: Negative}
GRADE: [A, B, C, D, E, F]
TARGET: [RSV, IC]

CLASS: [LOCAL, SYSTEMIC]
EXPECTED: {Y: Expected, N: Unexpected}
RELATION:
  NOT RELATED: Unrelated
  POSSIBLY RELATED: Possible
  DEFINITELY RELATED: Definite
  NOT APPLICABLE: n/a
ACTION:
  DOSE NOT CHANGED: None
  DRUG WITHDRAWN: Discontinued permanently
  DRUG INTERRUPTED: [Discontinued temporarily, Delayed dose]
  DOSE REDUCED: Reduced dose
  DOSE INCREASED: Increased dose
OUTCOME:
  RECOVERED/RESOLVED: "Resolved, no sequel"
  NOT RECOVERED/NOT RESOLVED: [AE still present - no treatment, AE still present - being treated]
  RECOVERED/RESOLVED WITH SEQUELAE: [Residual effects present - not treated, Residual effects present - treated]
  FATAL: Death
  UNKNOWN: Unknown
CRITERION:
  DEATH: Death
  LIFE: Life-threatening
  HOSPITAL: Hospitalization-initial or prolonged
  DISABILITY: Disability/incapacity
  CONGENITAL: Congenital anomaly/birth defect
  INTERVENTION: Required intervention
