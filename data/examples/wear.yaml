# a machine that wears, with a log of episodes that drifts
#
# The log's late runs wear faster than its early ones, by more than this delta allows for.
safemap: 1
name: A wearing machine
states: [new, used, worn, critical, broken, overhauled]
unsafe: broken
goal: overhauled
start: new
actions: [run, service]
transitions:
  - {from: new, action: run, to: {new: 0.75, used: 0.25}}
  - {from: used, action: run, to: {used: 0.8, worn: 0.2}}
  - {from: worn, action: run, to: {worn: 0.7, critical: 0.3}}
  - {from: critical, action: run, to: {critical: 0.75, broken: 0.25}}
  - {from: [new, used, worn], action: service, to: overhauled}
  - {from: critical, action: service, to: {overhauled: 0.9, broken: 0.1}}
policy:
  - {state: [new, used], do: run}
  - {state: worn, do: {run: 0.7, service: 0.3}}
  - {state: critical, do: {run: 0.4, service: 0.6}}
logs: wear.csv
dynamics: stationary
bound: tight
horizon: 12
delta: 0.01
threshold: 0.5
