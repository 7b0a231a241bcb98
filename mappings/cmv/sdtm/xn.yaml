# A newborn's results stand under the mother, linked to her pregnancy in RP.
extends: [templates/form, templates/dna_result]
label: CMV DNA in Newborns
from: raw.newborn
keys: [USUBJID, XNSEQ]
joins:
  birth:
    from: sdtm.rp
    by: {USUBJID: USUBJID, RPLNKID: XNLNKID}
    where: RPORRES = 'LIVE BIRTH'
    required: true
  tests:
    from: raw.newborn
    by: [MOTHER, PREGNO, CHILDNO, MATRIX, TAKEN]
    summarise: {results: "count(*) filter (not is_no_result(RAWRES))"}
variables:
  _SAMPLE: concat_ws(' ', XNLNKID, MATRIX, TAKEN)
  XNSEQ: {sequence: [XNLNKID, XNDTC, XNSPEC]}
  XNLNKID: PREGNO || '.' || CHILDNO
  XNTESTCD: {value: CMVDNA}
  XNTEST: {value: Cytomegalovirus DNA}
  XNORRES: RAWRES
  XNSTRESC: coalesce(dna_state(RAWRES, LLOQ), if(RAWRES is null, null, 'NOT EVALUABLE'))
  XNSPEC: MATRIX
  XNLLOQ: LLOQ
  XNDTC: TAKEN
cut:
  start: plan_date(coalesce(XNDTC, birth.RPENDTC))
  joins:
    birth: {from: sdtm.rp, by: {USUBJID: USUBJID, RPLNKID: XNLNKID}}
