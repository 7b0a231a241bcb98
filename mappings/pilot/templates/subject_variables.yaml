# The published datasets leave these ADSL variables out.
joins:
  adsl:
    omit: [BRTHDTC, ARMNRS, ACTARMUD]
