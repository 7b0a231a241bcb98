# For 0 of n the exact upper limit is 1 - 0.025^(1/n), and for n of n the lower limit is 0.025^(1/n).
a percentage is of the cohort's subjects who can be evaluated, with Clopper-Pearson limits:
  sap: "10.1"
  given:
    adam.adsl: &subjects |
      USUBJID, ENRLFL, PPROTFL, SEROSTAT
      A,       Y,      Y,       Seropositive
      B,       Y,      Y,       Seropositive
      C,       Y,      Y,       Seropositive
      OUT,     Y,      N,       Seropositive
      D,       Y,      Y,       Seronegative
      E,       Y,      Y,       Seronegative
      F,       Y,      Y,       Seronegative
    adam.adis: &results |
      USUBJID, SEROSTAT,     PARAMCD, AVISIT, AVISITN, AVAL, AVALCAT1, CRIT1FL, CRIT2FL, CRIT3FL
      A,       Seropositive, TEGIGG,  M4,     4,       100,  POSITIVE, Y,       N,
      B,       Seropositive, TEGIGG,  M4,     4,       400,  POSITIVE, Y,       N,
      C,       Seropositive, TEGIGG,  M4,     4,       ,     ,         ,        ,
      OUT,     Seropositive, TEGIGG,  M4,     4,       25,   POSITIVE, N,       N,
      D,       Seronegative, TEGIGG,  M4,     4,       5,    NEGATIVE, ,        ,        N
      E,       Seronegative, TEGIGG,  M4,     4,       20,   POSITIVE, ,        ,        Y
      F,       Seronegative, TEGIGG,  M4,     4,       80,   POSITIVE, ,        ,
  from: >
    select BLOCK, STATISTIC, round(VALUE, 2) as VALUE from results.fold_rises_pp
    where STATISTIC in ('denominator', 'n', 'lower', 'upper') and BLOCK is not null
  expect: |
    BLOCK,           STATISTIC,   VALUE
    At least 2-fold, denominator, 2
    At least 2-fold, n,           2
    At least 2-fold, lower,       15.81
    At least 2-fold, upper,       100
    At least 4-fold, denominator, 2
    At least 4-fold, n,           0
    At least 4-fold, lower,       0
    At least 4-fold, upper,       84.19

a subject who seroconverted earlier has antibodies, and is no longer at risk:
  sap: 6.2.2
  given: {adam.adsl: *subjects, adam.adis: *results}
  from: from results.seroconversion_pp where STATISTIC in ('denominator', 'n')
  expect: |
    BLOCK,              STATISTIC,   VALUE
    Antibodies present, denominator, 3
    Antibodies present, n,           2
    First appearance,   denominator, 2
    First appearance,   n,           1

# The cube roots of 100 x 400 x 25 and of 5 x 20 x 80.
a GMC is the antilog of the mean log, and a missing result is not replaced:
  sap: "10.2"
  given: {adam.adsl: *subjects, adam.adis: *results}
  from: from results.gmc_total where STATISTIC = 'geomean'
  expect: |
    GRP,          VALUE
    Seropositive, 100
    Seronegative, 20

the ratio of GMCs is seropositive over seronegative:
  sap: "10.2"
  given: {adam.adsl: *subjects, adam.adis: *results}
  from: results.gmc_ratios_pp
  expect: |
    N1, N0, ESTIMATE
    2,  3,  10

# Newcombe (1998), table II, method 6: 9/10 - 3/10 has the limits 0.1700 and 0.8406.
a difference in percentages has the limits of Newcombe's method 6:
  sap: "10.1"
  given:
    adam.adsl: |
      USUBJID, PPROTFL, SEROSTAT
      P0, Y, Seropositive
      P1, Y, Seropositive
      P2, Y, Seropositive
      P3, Y, Seropositive
      P4, Y, Seropositive
      P5, Y, Seropositive
      P6, Y, Seropositive
      P7, Y, Seropositive
      P8, Y, Seropositive
      P9, Y, Seropositive
      N0, Y, Seronegative
      N1, Y, Seronegative
      N2, Y, Seronegative
      N3, Y, Seronegative
      N4, Y, Seronegative
      N5, Y, Seronegative
      N6, Y, Seronegative
      N7, Y, Seronegative
      N8, Y, Seronegative
      N9, Y, Seronegative
    adam.admb: |
      USUBJID, SEROSTAT, MBSPEC, ANL01FL, AVISITN, AVISIT, DETECTFL
      P0, Seropositive, URINE, Y, 4, M4, Y
      P1, Seropositive, URINE, Y, 4, M4, Y
      P2, Seropositive, URINE, Y, 4, M4, Y
      P3, Seropositive, URINE, Y, 4, M4, Y
      P4, Seropositive, URINE, Y, 4, M4, Y
      P5, Seropositive, URINE, Y, 4, M4, Y
      P6, Seropositive, URINE, Y, 4, M4, Y
      P7, Seropositive, URINE, Y, 4, M4, Y
      P8, Seropositive, URINE, Y, 4, M4, Y
      P9, Seropositive, URINE, Y, 4, M4, N
      N0, Seronegative, URINE, Y, 4, M4, Y
      N1, Seronegative, URINE, Y, 4, M4, Y
      N2, Seronegative, URINE, Y, 4, M4, Y
      N3, Seronegative, URINE, Y, 4, M4, N
      N4, Seronegative, URINE, Y, 4, M4, N
      N5, Seronegative, URINE, Y, 4, M4, N
      N6, Seronegative, URINE, Y, 4, M4, N
      N7, Seronegative, URINE, Y, 4, M4, N
      N8, Seronegative, URINE, Y, 4, M4, N
      N9, Seronegative, URINE, Y, 4, M4, N
  from: select ESTIMATE, round(LOWER, 2) as LOWER, round(UPPER, 2) as UPPER from results.urine_dna_differences_pp
  expect: |
    ESTIMATE, LOWER, UPPER
    60,       17.00, 84.06

a subject counts once in all, and under each of her codes:
  sap: "5.4"
  given:
    adam.adsl: |
      USUBJID, ENRLFL, TRT01P
      A,       Y,      S+
      B,       Y,      S-
    adam.adelim: |
      USUBJID, ELIMCD
      A,       900
      A,       2090
  from: from results.eliminations where GRP = 'Total' and STATISTIC = 'percent' and VALUE > 0
  expect: |
    BLOCK,                                  VALUE
    Any code,                               50
    900 Invalid consent or fraudulent data, 50
    2090 Blood sampling schedule,           50

the birth prevalence counts each tested newborn:
  sap: "4.3"
  given:
    adam.adsl: *subjects
    adam.adpreg: |
      USUBJID, RPSTRESC,   CONGFL
      A,       LIVE BIRTH, Y
      A,       LIVE BIRTH, N
      B,       LIVE BIRTH,
      D,       STILLBIRTH,
      E,       ONGOING,
  from: from results.congenital_infection_pp where GRP = 'Total' and STATISTIC in ('n', 'denominator')
  expect: |
    BLOCK,                                   STATISTIC,   VALUE
    "Live births, of known outcomes",        n,           3
    "Live births, of known outcomes",        denominator, 4
    "Tested within 10 days, of live births", n,           2
    "Tested within 10 days, of live births", denominator, 3
    "Congenital infection, of those tested", n,           1
    "Congenital infection, of those tested", denominator, 2
