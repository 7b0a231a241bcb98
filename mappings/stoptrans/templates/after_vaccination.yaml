# Places a record after the latest vaccination that came before it, in the plan's notation: I2+3.
joins:
  vaccination:
    from: sdtm.ex
    by: [USUBJID]
    on: impute_time(vaccination.EXSTDTC, 'first') <= _MOMENT
    last: [EXSTDTC]

variables:
  _MOMENT: {needs: "the date and time to place."}
  VACNUM: {sql: vaccination.EXTPTNUM, type: integer, label: Latest Vaccination Number, sap: Design}
  VACDAYS:
    sql: onset_day(_MOMENT, complete_date(vaccination.EXSTDTC))
    label: Days since Latest Vaccination
    sap: Design
  VACTPT: {sql: "'I' || VACNUM || '+' || VACDAYS", label: Time Point from Latest Vaccination, sap: Design}
