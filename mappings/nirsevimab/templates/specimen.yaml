extends: templates/visit_form
variables:
  VISIT: upper(Visit)
