extends: [standard/bds, standard/ranges, templates/after_vaccination]
from: sdtm.lb

joins:
  parameter: {from: "select distinct LBTESTCD, PARAMN, UNIT from tables.lab_tests", by: [LBTESTCD], copy: [PARAMN]}
  reported: {from: sdtm.ae, by: {USUBJID: USUBJID, AEGRPID: LBLNKID}, first: [AESEQ]}

variables:
  ASEQ: {sequence: [PARAMN, LBSEQ]}
  PARAMCD: LBTESTCD
  PARAM: LBTEST || ' (' || parameter.UNIT || ')'
  ADT: complete_date(LBDTC)
  ADTM: impute_time(LBDTC, 'first')
  ATMF: {sql: "nullif(imputed_time_part(LBDTC), 'S')", where: ADTM is not null}
  _MOMENT: ADTM
  AVISIT: VISIT
  AVISITN: VISITNUM
  AVAL: result_number(LBSTRESC) * if(beyond_limit(LBSTRESC) = '<', below_limit_fraction(), 1)
  ANRLO: LBSTNRLO
  ANRHI: LBSTNRHI
  ANRIND: {sap: Laboratory}
  ABLFL: {flag: {last: [ADTM]}, where: AVAL is not null and ADTM <= TRTSDTM}
  _POST_BASELINE: ADTM > TRTSDTM

checks:
  significant_without_event:
    when: LBCLSIG = 'Y' and reported is null
    show: PARAM
    message: a clinically significant result must be reported as an adverse event, and none is linked. Query it
