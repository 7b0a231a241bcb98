# One row for each mosquito. Baseline is a whole feed and not one record, so there is no BASE.
label: Membrane Feeding Analysis
extends: templates/serum
from: sdtm.xm

variables:
  ASEQ: {sequence: [XMSEQ]}
  PARAMCD: XMTESTCD
  PARAM: XMTEST
  PARAMN: {value: 1}
  ADT: complete_date(XMDTC)
  AVAL: XMSTRESN
  ANL01FL: {sql: flag(AVAL is not null and _ON_SCHEDULE), sap: Efficacy}
  ABLFL: null
  BASE: null
  CHG: null
  PCHG: null
  _POST_BASELINE: null
