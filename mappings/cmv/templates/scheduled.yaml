# A record of one of the plan's visits.
extends: templates/form
joins:
  planned: {from: tables.schedule, by: [VISIT], copy: [VISITNUM, VISITDY]}
variables:
  VISIT:
