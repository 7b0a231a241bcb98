# A record of a study day. The visit's number is the day after inoculation.
extends: templates/form
variables:
  VISITNUM: DAY
  VISIT: "'DAY ' || DAY"
