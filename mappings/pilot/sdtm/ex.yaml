from: raw.ex
copy: all
keys: [USUBJID, EXSEQ]

cut:
  start: EXSTDTC
  reset: [EXENDTC]
