extends: [standard/occurrences, templates/dated]
label: Healthcare Encounters Analysis
from: sdtm.ho
keys: [USUBJID, HOSEQ]
joins:
  cutoff: {from: cut.subjects, by: [USUBJID]}
variables:
  _START: HOSTDTC
  _END: HOENDTC
  _OPEN_UNTIL: {sql: "least(DTHDT, EOSDT, if(open_stay_ends_at_cut_off(), cutoff.CUTDT, NULL))", where: HOENRF = 'ONGOING'}
  AENDT: {sql: "coalesce(impute_date(HOENDTC, 'last'), _OPEN_UNTIL)", sap: 4.2.6.4}
checks:
  unknown_duration:
    when: ADURN is null
    show: HOTERM
    message: a date is missing, so the subject's total days are missing too. Query the site
