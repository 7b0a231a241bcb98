awaiting_coding:
  rule: conformance_required
  dataset: sdtm.ae
  column: AEDECOD
  subject: NIRSIM-6802-037
  reason: The reported term is with the coders. Until it is coded, the tables count it as Uncoded
