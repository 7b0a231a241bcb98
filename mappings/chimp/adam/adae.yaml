extends: standard/adae
variables:
  TRTEMFL: flag(is_emergent(ASTDT, AENDT, TRTSDT))
  ANL01FL: {sql: flag(count_events_before_dose() or TRTEMFL = 'Y'), sap: 5.3.1}
  # Only the SAE form asks about the drug. Without its answer, the relation to the procedures stands in.
  AREL: {sql: "coalesce(AEREL, AERELPRC)", sap: 5.3.3}
  SUSARFL:
    sql: flag(AESER = 'Y' and AREL in ('POSSIBLY RELATED', 'DEFINITELY RELATED') and AEEXPECT is distinct from 'Y')
    label: SUSAR Flag
    sap: 5.3.3
