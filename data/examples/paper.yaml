# the paper's twenty states, with 100,000 samples an action
#
# From Mazumdar, Bujorianu and Wisniewski, "Data-Driven Robust Safety Verification for Markov
# Decision Processes". Each action leads to one group of states, evenly.
safemap: 1
name: Twenty states
states: 1..20
unsafe: 11..12
goal: 13..20
actions: [aH, aU, aE]
transitions:
  - {action: aH, to: $living}
  - {action: aU, to: $unsafe}
  - {action: aE, to: $goal}
policy:
  - do: {aH: 40%, aU: 30%, aE: 30%}
  - time: last  # every run ends by the horizon
    do: [aU, aE]
logs: paper.csv
horizon: 10
delta: 0.2
beta: 0.05
threshold: 0.95
