lesson: 1
title: Robust safety in ten minutes
steps:
  - title: Risk
    model: tiny
    setup: [set delta 0, view heatmap]
    text: >-
      An aircraft is flying. It will crash, which is unsafe, or land, which is the goal. A cell is
      the risk: the probability of crashing before landing in the steps that are left. Now {risk}.
    task: Press → until you reach the last step, t=2.
    until: {time: 2}
    then: >-
      With one step left the risk is just the chance of crashing at once, {risk}. Earlier cells are
      higher, as more can go wrong. The system is safe if no cell is over the threshold p.

  - title: The backward recursion
    setup: [view steps]
    text: >-
      Risks are computed backwards. A cell is the average of what comes next: 1 for crashed, 0 for
      landed, and the next step's risk for still flying.
    task: Press Space three times, and follow the sum each time.
    until: {revealed: '>= 3'}
    then: >-
      Each column needed only the one to its right. That is why a change at one step never alters
      the later ones.

  - title: The ambiguity ball
    setup: [view steps]
    text: >-
      Real runs drift, so an adversary may move up to δ of the probability at each step. We take the
      worst law in that ball. A curve will appear: the paper's dual, which finds it by one number λ.
    task: Press D until δ is 0.1, and compare the bars marked seen and worst.
    until: {delta: '>= 0.1'}
    then: >-
      The adversary takes from the safest successor and gives to the unsafe one: the risk is now
      {risk}. Each λ gives an upper limit on it, and the lowest of them, marked ●, is the risk itself.

  - title: The verdict
    setup: [view heatmap]
    text: >-
      The verdict holds the worst cell, {worst}, against p = {threshold}. Below it stands the
      largest δ that still passes.
    task: Raise δ with D until the verdict is NOT PROVEN.
    until: {verdict: not safe}
    then: >-
      Cells over the threshold carry a !. Nothing in the data tells you δ is large enough: it is
      your claim about how far runs may differ.

  - title: δ against ρ
    model: paper
    setup: [view heatmap, goto 8 1]
    text: >-
      This is the paper's example, known only through logs. Finite data may mislead, so the ball
      grows by a radius ρ. The panel splits the risk: drift {drift}, sampling {sampling}.
    task: β is the chance that the data do mislead. Press b until it is 0.001.
    until: {beta: '<= 0.001'}
    then: >-
      More confidence costs a little: sampling now adds {sampling}. More data would shrink ρ, as one
      over the root of N. No amount of data shrinks δ.

  - title: Why the naive estimate fails
    model: few-flights.yaml
    setup: [view heatmap]
    text: >-
      Why not take the observed frequencies for the truth? Here is the aircraft again, whose true
      risk is 0.1750, over p = {threshold}. This time all we have is a log of 30 flights.
    task: Press m until the bound is none.
    until: {bound: none}
    then: >-
      These flights were lucky. The estimate, {worst}, is far below the true 0.1750, so an unsafe
      aircraft passes. Each real bound allowed for luck, and refused it.

  - title: How often it fails
    model: paper
    setup: [view sweep]
    text: >-
      Was that rare? We can draw many logs from the paper's model, and count how often each
      bound comes out below the truth in some cell.
    task: Press Tab until the page coverage shows, and let it run.
    until: {view: trials}
    then: >-
      With no bound, nearly every log understates some cell. The real bounds almost never do;
      they differ in the margin that this costs.

  - title: Tighter bounds
    setup: [view heatmap, set bound paper, set threshold 0.9]
    text: >-
      The paper's ρ grows with the number of states, and here it fails a threshold of 0.9 that the
      true system meets. The bound tight limits only what the recursion needs.
    task: Press m once, for tight.
    until: {bound: tight}
    then: >-
      The same logs now give {worst}, and for all cells at once. On models with hundreds of states,
      the paper's radius makes every cell 1 while tight still says something.

  - title: Editing the policy
    setup: [view policy, set threshold 0.8, goto 0 1]
    text: >-
      The policy chooses among aH (stay living), aU (go unsafe) and aE (reach the goal). The worst
      risk, {worst}, is over the new threshold.
    task: Press Space until the scope is all, Tab to select aU, then - until it is safe.
    until: {edited: 'true', verdict: safe}
    then: >-
      Safe, but marked exploratory: you chose this policy while looking at the logs, so you may have
      picked up their luck. The bound tight does not cover that.

  - title: Covering any policy
    text: >-
      The bound any-policy pays a slightly wider margin, and holds for every policy at once, even
      one tuned on these logs.
    task: Press m once more.
    until: {bound: any-policy}
    then: >-
      The verdict is no longer exploratory. Press ! at any time to read exactly what a verdict
      claims.

  - title: Holding episodes out
    model: wear
    setup: [set delta 0.09, set horizon 4, set threshold 0.6, set holdout 0.5, view policy,
            goto 0 critical]
    text: >-
      On large models any-policy says little. Here half of a machine's episodes are hidden instead.
      Tune the policy freely on the rest; the hidden half then judges it, once.
    task: Press Space, Tab, then + until it is safe. Then type :certify and Enter.
    until: {edited: 'true', certified: '!= in doubt'}
    then: >-
      The hidden half says {certified}. That is not exploratory, as its luck played no part in your
      choice. After another edit it would be. Esc closes the box.

  - title: Drift changes the best choice
    model: cliff
    setup: [view map]
    text: >-
      A walker goes from bottom left to the goal, and the arrows show the safest policy. It keeps to
      the ridge: few squares, but most moves there stall. And drift is paid per step of time.
    task: Raise δ to 0.03 with D, and watch the arrows on the left.
    until: {delta: '>= 0.03'}
    then: >-
      Now the way round, with more squares but fewer steps, is safer. That is the whole method. To
      try your own data, run safemap with a CSV log.
