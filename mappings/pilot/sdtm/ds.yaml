from: raw.ds
copy: all
keys: [USUBJID, DSSEQ]

cut:
  start: DSSTDTC
  reset: [DSDTC]
