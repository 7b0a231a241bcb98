# The ADSL variables that every analysis dataset carries.
joins:
  adsl:
    copy: [SUBJID, SITEID, COUNTRY, SEX, BRTHDT, AAGE, SAFFL, JPNFL, SCOPEFL, TRT01P, TRT01A, TRTSDT, EOSDT, DTHDT]
