# One row for each respiratory illness, with what all its settings found.
extends: [standard/subject_records, templates/core]
label: Respiratory Events Analysis
from: sdtm.ce
keys: [USUBJID, CESEQ]

joins:
  seen:
    from: sdtm.re
    by: [USUBJID, {RELNKID: CELNKID}]
    summarise:
      findings: string_agg(distinct RETEST, ', ' order by RETEST) filter (RESTRESC = 'Y' and RECAT = 'EXAMINATION FINDING')
      signs: string_agg(distinct RETEST, ', ' order by RETEST) filter (RESTRESC = 'Y' and RECAT = 'SIGN OF SEVERE DISEASE')
      in_hospital: bool_or(RESETTNG = 'HOSPITAL')
  stays:
    from: sdtm.ho
    by: [USUBJID, {HOLNKID: CELNKID}]
    where: HODECOD in ('HOSPITAL', 'ICU')
    summarise: {number: count(*)}
  swabs:
    from: sdtm.mb
    by: [USUBJID]
    where: MBNAM = 'CENTRAL'
    on: onset_day(impute_date(swabs.MBDTC, 'first'), ASTDT) between -swab_days_before() and swab_days_after()
    summarise:
      positive: bool_or(MBSTRESC = 'POSITIVE')
      subtypes: string_agg(distinct MBTESTCD[4], ' and ' order by MBTESTCD[4]) filter (MBSTRESC = 'POSITIVE')
  local_tests:
    from: sdtm.mb
    by: [USUBJID, {MBLNKID: CELNKID}]
    summarise: {positive: bool_or(MBSTRESC = 'POSITIVE')}

variables:
  ASTDT: {sql: "impute_date(CESTDTC, 'first')", sap: 4.1.4.1}
  ASTDTF: {sql: imputed_part(CESTDTC), where: ASTDT is not null}
  ASTDY: {sql: "study_day(ASTDT, TRTSDT)", sap: 4.1.3}
  FINDINGS: {sql: seen.findings, label: Physical Examination Findings, sap: Appendix 1}
  SIGNS: {sql: seen.signs, label: Clinical Signs of Severe Disease, sap: Appendix 1}
  DEFINFL: {sql: yes_no(FINDINGS is not null and SIGNS is not null), label: Meets Protocol Criteria of LRTI Flag, sap: 3.2.3}
  LRTIFL: {sql: yes_no(CECAT = 'LRTI'), label: LRTI by Investigator Flag, sap: 4.2.5.3}
  HOSPFL: {sql: yes_no(seen.in_hospital or stays is not null), label: Hospitalized Flag, sap: 3.2.3}
  RSVCENT: {sql: rsv_status(swabs.positive), label: RSV by Central RT-PCR, sap: 3.2.3}
  RSVLOCAL: {sql: rsv_status(local_tests.positive), label: RSV by Local Test, sap: 3.2.3}
  RSVTYPE: {sql: swabs.subtypes, label: RSV Subtype, sap: 4.2.5.3}

  # A death from RSV ranks as what it counts as: a protocol-defined RSV LRTI with hospitalization.
  _DIED: CERSVDTH is not distinct from 'Y'
  _CAUSE: if(_DIED or RSVCENT = 'Positive' or (local_rsv_test_ranks() and RSVLOCAL = 'Positive'), 'RSV', 'non-RSV')
  LRTICAT:
    sql: >
      concat_ws(', ', if(_DIED or DEFINFL = 'Y', 'Protocol-defined', 'Not protocol-defined'), _CAUSE,
                if(_DIED or HOSPFL = 'Y', 'hospitalized', 'outpatient'))
    where: _DIED or LRTIFL = 'Y'
    codelist: LRTI_SEVERITY
    label: Severity Level of LRTI
    sap: 4.2.5.3
  HOSPCAT:
    sql: if(LRTICAT is null, 'Non-LRTI, ', 'LRTI, ') || _CAUSE
    where: _DIED or HOSPFL = 'Y'
    codelist: ADMISSION_SEVERITY
    label: Severity Level of Hospitalization
    sap: 4.2.5.3
