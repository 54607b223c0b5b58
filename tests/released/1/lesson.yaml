lesson: 1
title: A lesson of format 1
steps:
  - title: Drift
    model: set-up.yaml
    setup: [set delta 0.05, goto 0 ok]
    text: δ is {delta}.
    task: Raise it.
    until: {delta: '> 0.05'}
    then: The risk is now {risk}.
