skin_reaction_without_page:
  from: from sdtm.ae anti join sdtm.fa on ae.USUBJID = fa.USUBJID and AESPID = FALNKID
  when: AESKIN = 'Y'
  show: AETERM
  message: the skin reaction has no page of its own, so it cannot count as hypersensitivity. Query the site
