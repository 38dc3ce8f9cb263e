extends: _runs.yaml
title: "Figures 6-7: alg1 against FR, TS and ACS"
about: >-
  The paper only names its three baselines, so ours are stand-ins. They can neither confirm nor refute its
  claims. Each method gets 3e6 stages, and one reading gives them about equal CPU time instead.

algorithms: [alg1, fr, ts, acs]

figures:
  figure6:
    title: "Figure 6: alg1 and the baselines on instance 1"
    kind: anytime
    steps: [where: instance == 'instance1' and work >= 3000]
    y_range: [null, 645]
  figure7:
    title: "Figure 7: alg1 and the baselines on instance 2"
    kind: anytime
    steps: [where: instance == 'instance2' and work >= 3000]
    y_range: [null, 905]
  final_costs:
    title: The final costs, on which the claims are judged
    kind: boxes
    steps:
      - {join: instances, on: [instance]}
      - select: [instance, algorithm, replicate, {gap: 100 * (objective / known - 1)}]
    x: algorithm
    y: gap
    panels: instance
    shared_y: true
    y_label: gap to the best known cost (%)

claims:
  - id: C1
    claim: alg1 ends with cheaper routes than random restarts (FR).
    source: Section 5, Figures 6 to 8
    note: Our FR has few start tours. It soon repeats them, and so it takes about a tenth of alg1's CPU time.
    checks: {name: the final cost, better: alg1, than: fr, at: [instance]}
  - id: C2
    claim: alg1 ends with cheaper routes than tabu search (TS).
    source: Section 5, Figures 6 to 8
    note: At equal stages, TS takes about 1.3 times alg1's CPU time.
    checks: {name: the final cost, better: alg1, than: ts, at: [instance]}
  - id: C3
    claim: The main algorithm, alg1, ends with cheaper routes than the ant colony system (ACS).
    source: Section 5, Figures 6 to 8
    central: true
    test: The ant colony is the strongest of the three baselines. The paper only names it, so we wrote our own.
    shown_in: [gaps, final_costs]
    note: At equal stages, ACS takes about 0.6 times alg1's CPU time.
    checks: {name: the final cost, better: alg1, than: acs, at: [instance]}

# A reading that runs all three baselines again at full length has 10 replicates.
readings:
  - {label: learning rate 0.01, set: {learning_rate: 0.01}}
  - {label: learning rate 0.2, set: {learning_rate: 0.2}}
  - {label: stop at probability 0.9, set: {stop_probability: 0.9}}
  - {label: FR inserts in random order, set: {fr.insertion: random}}
  - {label: ants deposit 1000, set: {deposit: 1000}}
  - {label: runs of 1e5 stages, set: {stages: 1e5}}
  - {label: learning rate 0.2 and deposit 1000, set: {learning_rate: 0.2, deposit: 1000}, combine: false}
  - {label: learning off (a control), set: {learning_rate: 0}, combine: false}
  - {label: a failure costs 10, set: {failure_cost: 10}, replicates: 10}
  - {label: rounded distances, set: {metric: rounded}, replicates: 10}
  - {label: strings also move backwards, set: {backward_moves: true}, replicates: 10}
  - {label: orOpt tries one move, set: {acceptance: first}, replicates: 10}
  - {label: orOpt trusts its estimate, set: {acceptance: blind}, replicates: 10}
  - {label: about equal CPU time, set: {fr.stages: 3e7, ts.stages: 2.3e6, acs.stages: 5e6}, replicates: 10, combine: false}
combinations: {at_most: 12, replicates: 10}
