extends: templates/lab_result
from: raw.serology
keys: [USUBJID, ISSEQ]
joins:
  assay_of: {from: tables.assays, by: [ASSAY], copy: [ISTESTCD, ISTEST, ISMETHOD]}
variables:
  _SPECIMEN: {value: BLOOD}
  ISSEQ: {sequence: [ISTESTCD, VISITNUM]}
  ISORRES: RAWRES
  ISORRESU: {sql: UNIT, where: ISORRES is not null}
  _OTHER_UNIT: not is_no_result(ISORRES) and coalesce(ISORRESU <> ISSTRESU, false)
  ISSTRESC: {sql: upper(ISORRES), where: not _OTHER_UNIT}
  ISSTRESN: {sql: result_number(ISSTRESC), where: is_number(ISSTRESC)}
  ISSTRESU: {sql: assay_of.UNIT, where: not is_no_result(ISORRES)}
  ISSTAT: {value: NOT DONE, where: ISORRES is null}
  ISSPEC: {value: SERUM}
  ISLLOQ: CUTOFF
  ISDTC: _TAKEN
  ISDY:
checks:
  unreadable_titre:
    when: not is_no_result(RAWRES) and rawres_to_numeric(RAWRES, CUTOFF) is null
    show: RAWRES
    message: section 10.2 has no rule for this text, so the result is left blank. Query the laboratory
  other_cutoff:
    when: not is_no_result(RAWRES) and CUTOFF is distinct from assay_of.CUTOFF
    show: CUTOFF
    message: the cut-off is blank, or is not the assay's in tables/assays.csv. The row's own is used. Query the laboratory
  serology_outside_site_visit:
    when: VISIT not like 'V%'
    show: VISIT
    message: the plan takes blood at site visits only, so this result counts towards no endpoint. Query the visit
  other_unit:
    when: _OTHER_UNIT
    show: UNIT
    severity: error
    message: the unit differs from the assay's in tables/assays.csv, so the result is left blank. Ask for a corrected transfer
  no_unit:
    when: result_number(ISORRES) is not null and ISORRESU is null
    show: RAWRES
    message: the result has no unit, and is taken to be in the assay's. Query the laboratory
cut:
  start: record_date(ISDTC, sv.SVENDTC, dm.RFSTDTC, VISITDY)
