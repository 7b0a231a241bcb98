from: raw.ae
copy: all
keys: [USUBJID, AESEQ]
variables:
  AESEV: {codelist: AESEV}
  AESER: {codelist: NY}

cut:
  start: impute_date(AESTDTC, 'first', not_before := complete_date(dm.RFXSTDTC))
  reset:
    AEDTC:
    AEENDTC:
      set: {AEOUT: NOT RECOVERED/NOT RESOLVED, AESDTH: N}
    the death:
      date: case when AEOUT = 'FATAL' or AESDTH = 'Y' then impute_date(dm.DTHDTC, 'first') end
      clear: [AEENDTC]
      set: {AEOUT: NOT RECOVERED/NOT RESOLVED, AESDTH: N}
