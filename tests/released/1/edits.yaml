# Saved by safemap (d722cfe2). Once you edit this file, :w leaves it alone.
safemap: 1
extends: built-in:examples/paper.yaml
delta: 0.1
beta: 0.05
threshold: 0.95
horizon: 10
bound: paper
source: logs
dynamics: time-varying
at_horizon: safe
tuned: true
policy_edits:
- {state: [1, 3..10], time: 9, do: {aU: 0.75, aE: 0.25}}
- {state: 2, do: safest}
