extends: standard/subject_records
label: Pregnancy and Newborn Analysis
from: sdtm.rp
keys: [USUBJID, RPSEQ]
joins:
  newborn:
    from: sdtm.xn
    by: {USUBJID: USUBJID, XNLNKID: RPLNKID}
    where: XNSTRESC <> 'NOT EVALUABLE'
    on: onset_day(plan_date(newborn.XNDTC), OUTDT) between 0 and newborn_sample_days()
    summarise: {infected: bool_or(XNSTRESC <> 'NOT DETECTED')}
  undated:
    from: sdtm.xn
    by: {USUBJID: USUBJID, XNLNKID: RPLNKID}
    where: XNSTRESC in ('BELOW LLOQ', 'QUANTIFIABLE')
    on: coalesce(plan_date(undated.XNDTC) < OUTDT, true)
    first: [XNSEQ]
  late:
    from: sdtm.xn
    by: {USUBJID: USUBJID, XNLNKID: RPLNKID}
    where: XNSTRESC in ('BELOW LLOQ', 'QUANTIFIABLE')
    on: onset_day(plan_date(late.XNDTC), OUTDT) > newborn_sample_days()
    first: [XNSEQ]
variables:
  OUTDT: {sql: plan_date(RPENDTC), label: Date of Pregnancy Outcome}
  OUTDTF: {sql: imputed_part(RPENDTC), where: OUTDT is not null, label: Date of Outcome Imputation Flag}
  CONGFL: {sql: yes_no_missing(newborn.infected), where: newborn.infected or undated is null, label: Congenital CMV Infection Flag, sap: "4.3"}
checks:
  newborn_sample_not_placed:
    when: undated is not null
    show: RPLNKID
    message: a newborn's sample has DNA, but it or the delivery has no date, or it is dated before the delivery. Query the dates
  newborn_sample_late:
    when: late is not null and CONGFL is distinct from 'Y'
    show: RPLNKID
    message: a newborn's sample has DNA, but is dated too long after the delivery to show a congenital infection. Query the dates
