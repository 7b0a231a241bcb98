# The local laboratory's screening test, which allocates the study group.
extends: templates/form
from: raw.demog
keys: [USUBJID, LBSEQ]
exclude:
  not tested: LOCSERO is null
variables:
  LBSEQ: {value: 1}
  LBTESTCD: {value: CMVIGGAB}
  LBTEST: {value: Cytomegalovirus IgG Antibody}
  LBORRES: LOCSERO
  LBSTRESC: LOCSERO
  LBNAM: {value: LOCAL LABORATORY}
  LBDTC: coalesce(dm.RFSTDTC, SCRDAT)
cut: LBDTC
