extends: _runs.yaml
title: "Figures 4-5: the six variants of the learning automata"
about: >-
  The paper's plots are lost and its text gives no number, so only its orderings can be tested. Where
  it plots against time, we count work in stages of the cost recursion.
errata:
  - >-
    Equation 4 subtracts the effect of removing a string where it should add it, which would turn the
    saving into a cost. We add it.
  - The string that moves holds the positions i+1 to i+k, not i to i+k+1.
  - The discussion says that alg2 and alg5 use orOpt; by their definition they use orOptTSP.
  - >-
    Section 4 mentions penalties, and its example compares with the best cost. The pseudocode and
    the list of variants make alg1 reward-inaction with the mean as its threshold.
  - Two figures have the number 2.

algorithms: [alg1, alg2, alg3, alg4, alg5, alg6]

figures:
  figure4:
    kind: anytime
    title: "Figure 4: the six variants on instance 1"
    steps:
      - where: instance == 'instance1' and work >= 3000
  figure5:
    kind: anytime
    title: "Figure 5: the six variants on instance 2"
    steps:
      - where: instance == 'instance2' and work >= 3000

claims:
  - id: C5
    claim: alg3 and alg4, which have no local search, converge most slowly.
    note: Best cost after 1e4 and after 1e5 stages.
    from: curves
    steps:
      - where: work in [1e4, 1e5]
    checks:
      - {better: [alg1, alg2, alg5, alg6], than: [alg3, alg4], measured: best, at: [instance, work]}
  - id: C6
    claim: The mean rewarded cost is a better threshold than the best cost.
    note: Final cost, after 3e6 stages.
    checks:
      - {better: alg1, than: alg6, at: [instance]}
      - {better: alg2, than: alg5, at: [instance]}
      - {better: alg3, than: alg4, at: [instance]}
  - id: C7
    claim: The variants with orOptTSP converge faster than those with orOpt.
    note: Best cost after 1e4 stages, with Q + 1 values of equation 5 counted as one stage.
    from: curves
    steps:
      - where: work == 1e4
    checks:
      - {better: alg2, than: alg1, measured: best, at: [instance]}
      - {better: alg5, than: alg6, measured: best, at: [instance]}
  - id: C8
    claim: The variants with orOpt end with cheaper routes than those with orOptTSP.
    note: Final cost, after 3e6 stages.
    checks:
      - {better: alg1, than: alg2, at: [instance]}
      - {better: alg6, than: alg5, at: [instance]}

readings:
  - set: {failure_cost: 10}
  - set: {learning_rate: [0.01, 0.3]}
  - set: {stop_probability: 0.9}
  - set: {backward_moves: true}
  # Only alg1 and alg6 run orOpt.
  - {label: "acceptance: first", set: {alg1.acceptance: first, alg6.acceptance: first}}
  - {label: "acceptance: blind", set: {alg1.acceptance: blind, alg6.acceptance: blind}}
