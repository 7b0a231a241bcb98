sample_without_visit:
  from: >
    from (select distinct USUBJID, VISIT, ISDTC as DRAWN from sdtm.is union select USUBJID, VISIT, XMDTC from sdtm.xm) as sample
    anti join sdtm.sv on (sv.USUBJID, sv.VISIT, sv.SVSTDTC) = (sample.USUBJID, sample.VISIT, sample.DRAWN)
  show: VISIT
  message: the eCRF has no such visit on the day that this serum was drawn. Query the sample's label
