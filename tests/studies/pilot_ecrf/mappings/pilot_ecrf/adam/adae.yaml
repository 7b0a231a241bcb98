extends: standard/adae
variables:
  TRTEMFL: flag(is_emergent(ASTDT, AENDT, TRTSDT, TRTEDT, days_after := 30))
