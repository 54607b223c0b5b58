# Saved by safemap (1688e232). Once you edit this file, :w leaves it alone.
safemap: 1
extends: built-in:examples/paper.yaml
delta: 0.2
beta: 0.05
threshold: 0.95
horizon: 10
bound: tight
source: logs
dynamics: time-varying
at_horizon: safe
tuned: true
policy:
- {state: 1, do: {aH: 0.45217391304347826, aU: 0.19782608695652174, aE: 0.35}}
- {state: 2..10, do: {aH: 0.3714285714285715, aU: 0.2785714285714286, aE: 0.35}}
- {time: last, do: {aU: 0.65, aE: 0.35}}
