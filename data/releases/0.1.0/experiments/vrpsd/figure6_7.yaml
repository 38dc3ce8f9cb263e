extends: _runs.yaml
title: "Figures 6-7: alg1 against FR, TS and ACS"
about: >-
  The paper only names its three baselines, so ours are stand-ins, and a claim that holds against
  them is consistent rather than reproduced.

algorithms: [alg1, fr, ts, acs]

figures:
  figure6:
    kind: anytime
    title: "Figure 6: alg1 and the baselines on instance 1"
    steps:
      - where: instance == 'instance1' and work >= 3000
  figure7:
    kind: anytime
    title: "Figure 7: alg1 and the baselines on instance 2"
    steps:
      - where: instance == 'instance2' and work >= 3000

claims:
  - id: C1
    claim: alg1 ends with cheaper routes than random restarts (FR).
    note: Final cost, after 3e6 stages.
    checks:
      - {better: alg1, than: fr, at: [instance]}
  - id: C2
    claim: alg1 ends with cheaper routes than tabu search (TS).
    note: Final cost, after 3e6 stages.
    checks:
      - {better: alg1, than: ts, at: [instance]}
  - id: C3
    claim: alg1 ends with cheaper routes than the ant colony system (ACS).
    note: Final cost, after 3e6 stages.
    checks:
      - {better: alg1, than: acs, at: [instance]}

readings:
  - set: {failure_cost: 10}
  - set: {metric: rounded}
  - set: {learning_rate: [0.01, 0.3]}
  - set: {stop_probability: 0.9}
  - set: {backward_moves: true}
  - set: {acceptance: [first, blind]}
  - set: {fr.insertion: random}
  - set: {deposit: 1000}
  # The paper does not say how long its runs were.
  - set: {stages: [1e5, 1e6]}
