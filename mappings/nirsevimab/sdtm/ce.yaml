# One record for each medically attended respiratory illness, dated by its first assessment.
extends: templates/form
from: raw.illnesses
keys: [USUBJID, CESEQ]
variables:
  CESEQ: Line
  CELNKID: Line
  CETERM: DIAGNOS
  CECAT: TRACT
  CESTDTC: SEENDAT
  CESTDY:
  CEAENO: {sql: AENO, type: text, label: Associated Adverse Event Number}
  CERSVDTH: {sql: RSVDEATH, label: Death Shown to be Caused by RSV}
cut:
  sap: 4.1.5
  start: CESTDTC
  reset:
    the death: {date: "impute_date(dm.DTHDTC, 'first')", set: {CERSVDTH: N}}
