extends: templates/visit_form
from: raw.visits
keys: [USUBJID, VISITNUM]
variables:
  SVPRESP: flag(VISITNUM < 98)
  SVOCCUR: yes_no(VISMODE <> 'NOT DONE')
  SVCNTMOD: {sql: VISMODE, where: SVOCCUR = 'Y', label: Contact Mode}
  SVEPCHGI: {sql: VISCOVID, label: Epi/Pandemic Related Change Indicator, sap: 4.2.7.4}
  SVSTDTC: VISDAT
  SVENDTC: VISDAT
  SVSTDY:
  SVENDY: SVSTDY
cut:
  sap: 4.1.5
  # A missed visit has no date, and is cut by the day on which it was due.
  start: coalesce(impute_date(SVSTDTC, 'first'), complete_date(dm.RFSTDTC) + (VISITDY - 1)::integer)
