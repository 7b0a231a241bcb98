extends: templates/by_visit
label: Immunogenicity Analysis
from: adam.titres
omit: [POSITIVE]
joins:
  assay: {from: tables.assays, by: [ISTESTCD], copy: [PARAMN]}
  conversion:
    from: adam.titres
    by: [USUBJID]
    where: ISTESTCD = 'TEGIGG' and POSITIVE and VISIT like 'V%' and VISIT <> 'V1'
    first: [VISITNUM]

variables:
  _TAKEN: ISDTC
  PARAMCD: ISTESTCD
  PARAM: ISTEST || ' (' || assay.UNIT || ')'
  CUTOFF: {sql: ISLLOQ, label: Assay Cut-off, sap: "10.2"}
  AVAL: {sql: AVAL, sap: "10.2"}
  AVALCAT1: {sql: "case when POSITIVE then 'POSITIVE' when not POSITIVE then 'NEGATIVE' end", sap: "10.2"}
  R2BASE: {sql: "ratio(AVAL, BASE)", where: _POST_BASELINE}
  PREVVIS: {label: Visit Number of Last Available Value, sap: 6.2.1}
  PREVVAL: {label: Last Available Earlier Value, sap: 6.2.1}
  FOLDRISE: {label: Ratio to Last Available Earlier Value, sap: 6.2.1}

  _SECONDARY: PARAMCD = 'TEGIGG' and SEROSTAT = 'Seropositive' and FOLDRISE is not null
  CRIT1: {value: At least 2-fold rise, where: _SECONDARY}
  CRIT1FL: {sql: "yes_no(at_least(FOLDRISE, 2))", where: _SECONDARY, sap: 6.2.1}
  CRIT2: {value: At least 4-fold rise, where: _SECONDARY}
  CRIT2FL: {sql: "yes_no(at_least(FOLDRISE, 4))", where: _SECONDARY, sap: 6.2.1}

  # A seronegative subject is at risk up to her first positive result.
  _AT_RISK: >
    PARAMCD = 'TEGIGG' and SEROSTAT = 'Seronegative' and _POST_BASELINE and AVAL is not null and planned.PLACE = 'SITE'
    and coalesce(VISITNUM <= conversion.VISITNUM, true)
  CRIT3: {value: Seroconversion, where: _AT_RISK}
  CRIT3FL: {sql: yes_no(POSITIVE), where: _AT_RISK, sap: 6.2.2}
