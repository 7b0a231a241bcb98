# Any dataset whose rows belong to subjects: every ADSL variable is copied to it.
copy: all
joins:
  adsl: {from: adam.adsl, by: [USUBJID], copy: all, required: true}
