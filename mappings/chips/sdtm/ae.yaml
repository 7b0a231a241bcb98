extends: templates/form
from: raw.adverse_event
keys: [USUBJID, AESEQ]
variables:
  AESEQ: redcap_repeat_instance
  AETERM: ae_term
  AEDECOD: ae_coded
  AECAT: if(ae_strep = 'Y', 'INVASIVE OR SEVERE STREPTOCOCCAL INFECTION', 'GENERAL')
  AESEV: ae_severity
  AESER: ae_serious
  AEACN: if(ae_action = 'INFUSION STOPPED', 'DRUG WITHDRAWN', null)
  AEACNOTH: {sql: ae_action, label: Other Action Taken}
  AEREL: case ae_related when 'Y' then 'RELATED' when 'N' then 'NOT RELATED' end
  AEOUT: ae_outcome
  AESTDTC: ae_start_date || coalesce('T' || ae_start_time, '')
  AEENDTC: ae_stop_date || coalesce('T' || ae_stop_time, '')
  AESTDY:
  AEENDY:

cut:
  start: AESTDTC
  reset:
    AEENDTC:
      set: {AEOUT: NOT RECOVERED/NOT RESOLVED}
