# The ADSL variables that every other dataset carries.
joins:
  adsl:
    copy: [SUBJID, COHORT, TRT01P, TRT01A, DOSEP, DOSEA, SAFFL, FASFL, TRTSDT, TRTEDT, CHALDTM]
