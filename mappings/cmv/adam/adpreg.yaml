extends: standard/subject_records
label: Pregnancy and Newborn Analysis
from: sdtm.rp
keys: [USUBJID, RPSEQ]
joins:
  newborn:
    from: sdtm.xn
    by: {USUBJID: USUBJID, XNLNKID: RPLNKID}
    where: XNSTRESC is not null
    on: onset_day(plan_date(newborn.XNDTC), OUTDT) between 0 and newborn_sample_days()
    summarise: {infected: bool_or(XNSTRESC <> 'NOT DETECTED')}
variables:
  OUTDT: {sql: plan_date(RPENDTC), label: Date of Pregnancy Outcome}
  OUTDTF: {sql: imputed_part(RPENDTC), where: OUTDT is not null, label: Date of Outcome Imputation Flag}
  CONGFL: {sql: criterion(newborn.infected), label: Congenital CMV Infection Flag, sap: "4.3"}
