from: raw.dm
copy: all
keys: [USUBJID]
variables:
  SEX: {codelist: SEX}

cut:
  # Consent dates were not delivered, so a subject enters at screening.
  start: DMDTC
  joins:
    allocation:
      from: sdtm.ds
      by: [USUBJID]
      where: DSDECOD in ('RANDOMIZED', 'SCREEN FAILURE')
  reset:
    RFSTDTC:
    RFENDTC:
    RFXSTDTC:
    RFXENDTC:
    RFPENDTC:
    DTHDTC:
    the allocation:
      date: impute_date(allocation.DSSTDTC, 'first')
      clear: [ARMCD, ARM, ACTARMCD, ACTARM]
      set: {ARMNRS: NOT ASSIGNED}
