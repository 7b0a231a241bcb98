extends: templates/form
label: Procedure Agents
from: raw.challenge
keys: [USUBJID, AGSEQ]
sap: "2.1"
variables:
  AGSEQ: {sequence: [AGSTDTC]}
  AGTRT: {value: STREPTOCOCCUS PYOGENES M75}
  AGCAT: {value: CHALLENGE AGENT}
  AGROUTE: {value: OROPHARYNGEAL}
  AGSTDTC: {sql: challenge_time, required: true}
  AGSTDY:
cut: AGSTDTC
