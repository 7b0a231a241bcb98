# A central laboratory's result. The eCRF dates the sample; the tube's date serves if the eCRF lacks the sample.
extends: templates/at_visit
joins:
  sample: {from: sdtm.be, by: {USUBJID: USUBJID, VISIT: VISIT, BECAT: _SPECIMEN}, where: BEOCCUR = 'Y'}
variables:
  _SPECIMEN: {needs: "BLOOD, URINE or SALIVA."}
  _TAKEN: if(sample is null, TAKEN, sample.BESTDTC)
checks:
  sample_not_in_ecrf:
    when: sample is null
    show: VISIT
    message: the laboratory has a sample that the eCRF lacks. Query the site
  sample_dates_differ:
    when: surely_before(TAKEN, sample.BESTDTC) or surely_before(sample.BESTDTC, TAKEN)
    show: TAKEN
    message: the tube's date differs from the eCRF's, which is used. Query the laboratory
