# A record that belongs to a respiratory illness, which must exist.
extends: templates/form
joins:
  illness: {from: sdtm.ce, by: [USUBJID, {CELNKID: ILLNO::text}], required: true}
