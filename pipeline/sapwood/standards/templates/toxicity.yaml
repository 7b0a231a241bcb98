# With standard/bds and standard/ranges: toxicity grades in both directions, and at baseline.
variables:
  ATOXDSCL: {needs: "the criteria table's term for low values of this parameter."}
  ATOXDSCH: {needs: "the criteria table's term for high values of this parameter."}
  ATOXGRL: {needs: "the grade of low values, by `grade`."}
  ATOXGRH: {needs: "the grade of high values, by `grade`."}
  ATOXGR: combined_grade(ATOXGRL, ATOXGRH, ATOXDSCL, ATOXDSCH)
  BTOXGRL: {baseline: ATOXGRL}
  BTOXGRH: {baseline: ATOXGRH}
  BTOXGR: {baseline: ATOXGR}
