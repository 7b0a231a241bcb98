extends: templates/form
joins:
  planned: {from: tables.visits, by: [VISIT], required: false}
variables:
  VISIT: upper(INSTANCE)
  # An unscheduled visit carries its number in its name. Any other name fails as "not a number".
  VISITNUM: coalesce(planned.VISITNUM, to_number(replace(VISIT, 'UNSCHEDULED ', '')))
  VISITDY: planned.VISITDY
