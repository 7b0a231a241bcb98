from: raw.cm
copy: all
keys: [USUBJID, CMSEQ]

cut:
  start: impute_date(CMSTDTC, 'first', not_before := complete_date(dm.RFXSTDTC))
  reset:
    CMDTC:
    CMENDTC:
      set: {CMENRTPT: ONGOING}
