label: Symptom Score Analysis
extends: templates/by_day
from: sdtm.qs
copy: [USUBJID, QSSEQ, QSSTRESN]
joins:
  parameter: {from: tables.diary_items, by: {QSTESTCD: PARAMCD}}
  entries: {from: sdtm.qs, by: [USUBJID], where: QSSTRESN is not null, summarise: {last_day: max(VISITNUM)}}
  reported: {from: sdtm.qs, by: {USUBJID: USUBJID, QSTESTCD: PARAMCD, VISITNUM: DPI}, where: QSSCAT = 'TOTAL'}
exclude:
  not a symptom: QSSCAT <> 'SYMPTOM'
  not yet due: EOSSTT = 'ONGOING' and VISITNUM > coalesce(entries.last_day, -1)
  after withdrawal: not zeros_after_withdrawal() and QSSTRESN is null and complete_date(QSDTC) > EOSDT

variables:
  PARAMCD: QSTESTCD
  PARAM: parameter.QSTEST
  PARCAT1: parameter.QSCAT
  PARCAT2: parameter.QSSCAT
  ADT: complete_date(QSDTC)
  AVAL: {sql: "coalesce(QSSTRESN, 0)", sap: "6.3"}
  DTYPE: {value: ZERO, where: QSSEQ is not null and QSSTRESN is null, sap: "6.3"}
  CASTOR: {sql: reported.QSSTRESN, label: Total as Calculated by Castor, sap: 5.2.1}
  ANL01FL: {sql: flag(PARCAT2 = 'TOTAL' and DPI between 2 and 14), sap: 7.3.1}

records:
  upper_tract:
    {add: computed, formula: SNEEZE + HEADACHE + MALAISE + FEVER + RUNNOSE + OBSTRUCT + THROAT + COUGH,
     by: [DPI, ADT], set: {PARAMCD: URT}, sap: 5.2.1}
  lower_tract:
    {add: computed, formula: COUGHAM + WHEEZEAM + COUGHDAY + SOBDAY + NIGHT,
     by: [DPI, ADT], set: {PARAMCD: LRT}, sap: 5.2.1}

checks:
  total_disagrees:
    sap: "5.2.1"
    when: AVAL <> CASTOR
    show: AVISIT
    message: Castor's total is not the sum of the symptoms, which is used. Recalculate the form
