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
  # A failed baseline feed would lower the pooled prevalence, and with it everyone's TBA.
  _INFECTED: count(*) filter (VISIT = 'I1-1' and AVAL > 0) over (partition by USUBJID, XMGRPID)
  _UNUSABLE: {value: Too few infected mosquitoes in the baseline feed, where: _INFECTED < least_infected_at_baseline()}
  ANL01FL: {sql: flag(AVAL is not null and EXCLREAS is null), sap: Efficacy}
  ABLFL: null
  BASE: null
  CHG: null
  PCHG: null
  _POST_BASELINE: null
