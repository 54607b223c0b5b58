# Saved by safemap (6bed8bfd). Once you edit this file, :w leaves it alone.
safemap: 1
unsafe: [dead]
delta: 0
beta: 0.05
horizon: 2
bound: none
source: logs
dynamics: stationary
at_horizon: safe
logs:
- file: visits.csv
  columns: {state: health, order: visit, episode: who}
