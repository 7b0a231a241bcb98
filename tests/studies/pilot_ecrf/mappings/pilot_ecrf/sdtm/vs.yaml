extends: templates/visit_form
from: raw.vs
keys: [USUBJID, VSSEQ]
unpivot:
  columns: [SYS_BP, DIA_BP, PULSE, IT.HEIGHT_VSORRES, IT.WEIGHT, IT.TEMP]
  name: FIELD
  value: VSORRES
  # A time point with no reading at all was not done.
  keep_blank: TMPTC is not null and coalesce(SYS_BP, DIA_BP, PULSE) is null and FIELD not like 'IT.%'
joins:
  test: {from: tables.vital_signs, by: [FIELD], copy: [VSTESTCD, VSTEST]}
  time_point: {from: tables.time_points, by: [VSTPT], copy: [VSTPTNUM, VSELTM, VSTPTREF]}

variables:
  VSSEQ: {sequence: [VSTESTCD, VISITNUM, VSTPTNUM]}
  VSPOS: SUBPOS
  VSORRES:
  _RESULT: to_number(VSORRES)
  # The export has no units. The form's are imperial, but a few values can only be metric.
  _METRIC: _RESULT between test.METRIC_FROM and test.METRIC_TO
  VSORRESU: {sql: "if(_METRIC, test.VSSTRESU, test.VSORRESU)", where: VSORRES is not null}
  VSSTRESU: {sql: test.VSSTRESU, where: VSORRES is not null}
  # The sponsor's pound is 0.4536 kg.
  VSSTRESN: round_half_away(if(VSORRESU = 'LB', _RESULT * 0.4536, convert_unit(_RESULT, VSORRESU, VSSTRESU)), 2)
  VSSTRESC: VSSTRESN
  VSSTAT: {value: NOT DONE, where: VSORRES is null}
  VSLOC: IT.TEMP_LOC
  VSBLFL: flag(VISIT = 'BASELINE')
  VSDTC: VTLD
  VSDY:
  VSTPT: upper(TMPTC)

checks:
  unit_inferred:
    when: _METRIC
    show: VSORRES
    message: the value is taken as metric, because it is implausible in the form's unit. Confirm the unit
