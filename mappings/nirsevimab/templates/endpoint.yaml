# Rows that belong to an endpoint of tables/endpoints.csv.
extends: templates/core
variables:
  ENDPTCD: {label: Endpoint Code}
  ENDPT: {label: Endpoint}
  ENDPTN: {label: Endpoint (N)}
