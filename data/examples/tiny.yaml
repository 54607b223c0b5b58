# three states, small enough to work by hand
safemap: 1
name: Three states
states: [flying, crashed, landed]
unsafe: crashed
goal: landed
start: flying
actions: [glide, dive]
transitions:
  - {action: glide, to: {flying: 0.5, crashed: 0.1, landed: 0.4}}
  - {action: dive, to: {crashed: 0.3, landed: 0.7}}
policy:
  - do: glide
logs: tiny.csv
source: model
horizon: 3
delta: 0.1
threshold: 0.4
