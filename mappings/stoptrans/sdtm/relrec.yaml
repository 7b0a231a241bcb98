extends: standard/relrec
links:
  AELB: [AE.AELNKID, LB.LBLNKID]
