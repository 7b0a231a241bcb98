# What the merge of the laboratory's files with Castor leaves over, on either side.
specimen_not_in_castor:
  sap: "6.1"
  from: >
    from raw.specimens specimen anti join raw.washes wash
    on TAKEN = 'Y' and same_wash(PARTICIPANT, specimen.DAY, VISIT_NAME, USUBJID, wash.DAY)
  show: SPECIMEN
  message: no wash in Castor has this participant, study day and visit name, so its results are not used. Ask the laboratory
result_without_specimen:
  sap: "6.1"
  from: >
    from (from raw.qpcr where TARGET = 'RSV' union all by name from raw.titrations)
    anti join raw.specimens using (SPECIMEN)
  when: SPECIMEN not in ('PC', 'NC', 'NTC')
  show: SPECIMEN
  message: the register of washes lacks this specimen, so its result is not used. Ask the laboratory
wash_without_pcr:
  sap: "6.1"
  from: from raw.washes wash anti join sdtm.mb on mb.USUBJID = wash.USUBJID and VISITNUM = DAY and MBTESTCD = 'RSVCT'
  when: TAKEN = 'Y'
  show: DAY
  message: Castor has a wash on this day, and no qPCR result matches it. Ask the laboratory
specimen_without_titre:
  sap: "6.1"
  from: from raw.specimens anti join (from raw.titrations where RESULT is not null) using (SPECIMEN)
  show: SPECIMEN
  message: the specimen has no TCID50 result. Ask the laboratory
wash_on_another_day:
  sap: "6.1"
  from: select washes.*, INOCULATED from raw.washes join raw.participants using (USUBJID)
  when: onset_day(complete_date(MOMENT), complete_date(INOCULATED)) <> DAY
  show: MOMENT
  message: the date is not that of the form's study day, under which it is analysed. Query the date

retest_due:
  sap: "5.1"
  from: from sdtm.mb where MBTESTCD = 'RSVCT' qualify bool_and(MBQCFAIL is not null) over (partition by MBREFID)
  show: MBREFID
  message: no run of this wash has passed its controls. Have it retested

report_without_event:
  sap: "5.3.2"
  from: >
    from raw.serious_events report anti join raw.events event
    on event.USUBJID = report.USUBJID and AE_startdatum = SAE_startdatum and AE_SAE = 'Y'
  when: SAE_SAE is distinct from 'N'
  show: SAE_diagnose
  severity: error
  message: no serious adverse event starts on this form's onset date, so it would be lost. Enter or correct the event
