recovery: 1
model: built-in:examples/paper.yaml
logs: []
files: {}
flags: {}
settings:
  delta: 0.1
holdout: 0
holdout_used: edited-before
edits:
- - {state: [1, 3..10], time: 9, do: {aU: 0.75, aE: 0.25}}
- - {state: 2, do: safest}
complete: true
