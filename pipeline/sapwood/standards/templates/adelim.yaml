# One row for each subject and elimination code. The study lists its codes under `eliminations`.
copy: all
keys: [USUBJID, ELIMCD]
joins:
  dm: {from: sdtm.dm, by: [USUBJID], copy: [STUDYID], required: true}
