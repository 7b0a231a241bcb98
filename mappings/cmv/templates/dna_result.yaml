checks:
  unreadable_dna:
    when: not is_no_result(RAWRES) and dna_state(RAWRES, LLOQ) is null
    show: RAWRES
    message: the text cannot be placed against the LLOQ, so the sample is not evaluable. Query the laboratory
