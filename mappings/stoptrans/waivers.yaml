awaiting_a_code:
  rule: conformance_required
  dataset: sdtm.ae
  column: AEDECOD
  subject: STOPTRANS-008
  reason: One simulated event has no ICD-10 code yet. The tables show it as Uncoded
