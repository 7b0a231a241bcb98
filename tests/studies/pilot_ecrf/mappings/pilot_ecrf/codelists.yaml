ETHNIC: [HISPANIC OR LATINO, NOT HISPANIC OR LATINO]
RACE: [AMERICAN INDIAN OR ALASKA NATIVE, ASIAN, BLACK OR AFRICAN AMERICAN, WHITE]
ARM:
  Placebo:
  Xanomeline Low Dose: Xan Low
  Xanomeline High Dose: Xan High
  Screen Failure:
AESEV: {MILD: Mild Adverse Event, MODERATE: Moderate Adverse Event, SEVERE: Severe Adverse Event}
AEREL: {NONE: Not Related, REMOTE: Remote, POSSIBLE: Possibly Related, PROBABLE: Probably Related}
OUT: [RECOVERED/RESOLVED, NOT RECOVERED/NOT RESOLVED, FATAL]
UNIT: {mg: Milligram}
FREQ: {QD: Daily}
