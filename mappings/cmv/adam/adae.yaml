extends: standard/occurrences
from: sdtm.ae
keys: [USUBJID, AESEQ]
joins:
  epoch_end: {from: sdtm.sv, by: [USUBJID], where: VISIT = primary_epoch_ends_at()}
variables:
  _START: AESTDTC
  _END: AEENDTC
  ASTDT: {sql: plan_date(_START), sap: "10.2"}
  AENDT: {sql: plan_date(_END), sap: "10.2"}
  ASTDY: study_day(ASTDT, RFSTDT)
  AENDY: study_day(AENDT, RFSTDT)
  ADURN: {sap: "10.2"}
  ONSET: {sql: "onset_day(ASTDT, RFSTDT)", label: "Days from Visit 1 to Onset", sap: "10.2"}
  EPOCHFL:
    sql: yes_no(coalesce(ASTDT < least(plan_date(epoch_end.SVSTDTC), EOSDT), true))
    where: ASTDT is not null
    label: Onset in Primary Epoch Flag
    sap: "10.2"
