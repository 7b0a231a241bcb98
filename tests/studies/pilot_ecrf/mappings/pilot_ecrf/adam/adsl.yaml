extends: standard/adsl
variables:
  # As in admiral: the latest end date that is known, even if a later record has none.
  _STILL_TREATED: 'false'
