# A domain other than DM. Each record's subject must be in DM, whose row SQL sees as `dm`.
joins:
  dm: {from: sdtm.dm, by: [USUBJID], copy: [STUDYID], required: true}
variables:
  USUBJID: {needs: "the subject's identifier, as DM has it."}
