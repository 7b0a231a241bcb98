# Worked out from the plan's text and the methods' formulas. The participants are made up.
without ties the rank test is exact:
  sap: 7.2.1
  given:
    adam.adsl: &arms |
      USUBJID, RANDFL, TRT01P,      RSVPOSFL, NOLOADFL
      A,       Y,      Palivizumab, N,        Y
      B,       Y,      Palivizumab, N,        Y
      C,       Y,      Palivizumab, N,        Y
      D,       Y,      Placebo,     N,        Y
      E,       Y,      Placebo,     Y,        N
      F,       Y,      Placebo,     Y,        N
    adam.advl: |
      USUBJID, PARAMCD, AVAL
      A,       AUC,     31
      B,       AUC,     32
      C,       AUC,     33
      D,       AUC,     40
      E,       AUC,     50
      F,       AUC,     60
  from: results.primary
  # Two of the 20 ways to split six ranks are as extreme.
  expect: |
    METHOD, STATISTIC, PVALUE
    exact,  0,         0.1

with ties it is normal, corrected for ties and continuity:
  sap: 7.2.1
  given:
    adam.adsl: *arms
    adam.advl: &tied |
      USUBJID, PARAMCD, AVAL, NOLOADFL, RSVPOSFL
      A,       AUC,     31,   Y,        N
      B,       AUC,     31,   Y,        N
      C,       AUC,     31,   Y,        N
      D,       AUC,     31,   Y,        N
      E,       AUC,     50,   N,        Y
      F,       AUC,     60,   N,        Y
  from: select STATISTIC, round(PVALUE, 4) as P from results.primary
  # z = (4.5 - 1.5 - 0.5) / sqrt(9 / 12 x (7 - 60 / 30)) = 1.291
  expect: |
    STATISTIC, P
    1.5,       0.1967

the AUC has R's quartiles and the share without viral load, also within a subgroup:
  sap: 6.7, 7.1, 7.2.1
  given: {adam.adsl: *arms, adam.advl: *tied}
  from: >
    select WHO, STATISTIC, round(VALUE, 1) as ROUNDED
    from (select 'all' as WHO, * from results.auc union all select 'positive', * from results.auc_rsv_positive)
    where GRP = 'Placebo' and STATISTIC in ('q1', 'median', 'percent') and VALUE is not null
  expect: |
    WHO,      STATISTIC, ROUNDED
    all,      q1,        40.5
    all,      median,    50
    all,      percent,   33.3
    positive, q1,        52.5
    positive, median,    55
    positive, percent,   0

where the GLMM has no estimates, the means and their differences stand in:
  sap: 7.3.1
  given:
    adam.adsl: *arms
    adam.adqs: |
      USUBJID, PARAMCD, ANL01FL, DPI, AVAL
      A,       LRT,     Y,       2,   0
      A,       LRT,     Y,       3,   0
      B,       LRT,     Y,       2,   0
      B,       LRT,     Y,       3,   0
      D,       LRT,     Y,       2,   1
      D,       LRT,     Y,       3,   2
      E,       LRT,     Y,       2,   2
      E,       LRT,     Y,       3,   6
  from: from results.symptom_estimates_lrt where DPI = 3
  expect: |
    METHOD,      TERM,                      ESTIMATE
    descriptive, Palivizumab,               0
    descriptive, Placebo,                   4
    descriptive, Palivizumab minus placebo, -4

the lung model adjusts for the baseline:
  sap: 7.3.3
  given:
    adam.adsl: *arms
    # CHG is -0.1 x (BASE - 100), less 5 on placebo, plus errors of 1, -2 and 1 that no line explains.
    adam.adre: |
      USUBJID, PARAM, ANL01FL, DPI, BASE, CHG
      A,       FEV1,  Y,       1,   80,   3
      B,       FEV1,  Y,       1,   90,   -1
      C,       FEV1,  Y,       1,   100,  1
      D,       FEV1,  Y,       1,   100,  -4
      E,       FEV1,  Y,       1,   110,  -8
      F,       FEV1,  Y,       1,   120,  -6
  from: select round(ESTIMATE, 4) as GAP, round(DF, 2) as DF from results.lung_model where KIND = 'difference'
  expect: |
    GAP, DF
    5,   3

a participant counts once in a risk, whatever the number of events:
  sap: "7.4"
  given:
    adam.adsl: *arms
    adam.adae: |
      USUBJID, AESEQ, ANL01FL, AECAT
      A,       1,     Y,       LOCAL
      A,       2,     Y,       LOCAL
      B,       1,     Y,       LOCAL
      B,       2,     Y,       SYSTEMIC
      D,       1,     Y,       SYSTEMIC
  from: select *, round(ESTIMATE, 1) as POINTS from results.ae_risks
  expect: |
    EVENTS,   EVENTS1, N1, EVENTS0, N0, POINTS
    Any,      2,       3,  1,       3,  33.3
    Local,    2,       3,  0,       3,  66.7
    Systemic, 1,       3,  1,       3,  0
