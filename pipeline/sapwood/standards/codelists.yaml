# A study's codelists.yaml adds to these, and replaces any that it names.
Y: [Y]
NY: {N: No, Y: Yes}
SEX: {F: Female, M: Male, U: Unknown}
AESEV: [MILD, MODERATE, SEVERE]
NRIND: [LOW, NORMAL, HIGH]
