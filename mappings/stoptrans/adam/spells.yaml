# The spells that the holding rules look at. Those at grade 3 that touch share a RUN.
publish: false
from: adam.adae
exclude:
  not related: RELFL is null
  not vaccinated: TRTSDTM is null
copy: [USUBJID, AESEQ, AEGRPID, AETERM, AEREL, AESER, ASEVN, VACTPT, ASTDTM, ASTTMF, AENTMF]
keys: [USUBJID, AESEQ]

joins:
  cutoff: {from: cut.subjects, by: [USUBJID]}
  latest:
    from: select SVSTDTC as DTC from sdtm.sv union all select greatest(AESTDTC, AEENDTC) from sdtm.ae
    by: []
    summarise: {day: "max(impute_date(DTC, 'first'))"}

variables:
  ENDED: {sql: "coalesce(AENDTM, lead(ASTDTM) over (partition by USUBJID, AEGRPID order by AESEQ))", label: End}
  # An ongoing spell has lasted to the end of the cut-off day, or of the last day in the data.
  UNTIL: {sql: "coalesce(ENDED, coalesce(cutoff.CUTDT, latest.day) + time '23:59')", label: Known to Last Until}
  _CONTINUES: lag(if(ASEVN = 3, UNTIL, null)) over (partition by USUBJID, AEGRPID order by AESEQ) >= ASTDTM
  RUN: {sql: "count(*) filter (_CONTINUES is not true) over (partition by USUBJID, AEGRPID order by AESEQ)", label: Run}
