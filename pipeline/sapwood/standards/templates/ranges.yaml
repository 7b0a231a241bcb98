# With standard/bds: where each value lies in its reference range.
variables:
  ANRLO: {needs: "the lower limit, such as LBSTNRLO."}
  ANRHI: {needs: "the upper limit, such as LBSTNRHI."}
  ANRIND: range_indicator(AVAL, ANRLO, ANRHI)
  BNRIND: {baseline: ANRIND}
