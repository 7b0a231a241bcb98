# With standard/occurrences: the plan's general rule, which has no bounds.
extends: templates/core
variables:
  ASTDT: {sql: "impute_date(_START, 'first')", sap: 4.1.4.1}
  AENDT: {sql: "impute_date(_END, 'last')", sap: 4.1.4.1}
  ASTDY: {sap: 4.1.3}
