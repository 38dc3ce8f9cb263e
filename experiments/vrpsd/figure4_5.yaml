extends: _runs.yaml
title: "Figures 4-5: the six variants of the learning automata"
about: >-
  The paper's plots are lost and its text gives no number, so only its orderings can be tested. Where
  it plots against time, we count work in stages of the cost recursion.
errata:
  - Equation 4 subtracts the effect of removing a string, which would turn a saving into a cost. We add it.
  - The string that moves holds the positions i+1 to i+k, not i to i+k+1.
  - In our copy, Section 5 says that alg2 and alg5 use orOpt. By their definition they use orOptTSP.
  - Section 4 mentions penalties, and its example uses the best cost. We follow its steps, with no penalty and the mean.
  - Two figures have the number 2.

algorithms: [alg1, alg2, alg3, alg4, alg5, alg6]

figures:
  figure4:
    title: "Figure 4: the six variants on instance 1"
    <<: &curves
      kind: anytime
      caption: Early in a run, a stage with orOptTSP takes about 10 times the CPU time of a stage with orOpt.
    steps: [where: instance == 'instance1' and work >= 3000]
    y_range: [null, 710]
  figure5:
    title: "Figure 5: the six variants on instance 2"
    <<: *curves
    steps: [where: instance == 'instance2' and work >= 3000]
    y_range: [null, 1030]

claims:
  - id: C5
    claim: alg3 and alg4, which have no local search, converge more slowly than the others.
    source: Section 5, Figures 4 and 5
    shown_in: [gaps, figure4, figure5]
    test: We compare the best costs after 1e4 and after 1e5 stages.
    from: curves
    steps: [where: "work in [1e4, 1e5]"]
    checks:
      - {name: the best cost, better: [alg1, alg2, alg5, alg6], than: [alg3, alg4], measured: best, at: [instance, work]}
  - id: C6
    claim: The mean rewarded cost as the threshold gives better results than the best cost.
    source: Section 5, Figures 4 and 5
    test: We compare the final costs of the three pairs of variants that differ only in their threshold.
    note: The largest counterexample, alg3 against alg4, comes from a learning rate that we chose for alg1.
    checks:
      - {name: the final cost, better: alg1, than: alg6, at: [instance]}
      - {name: the final cost, better: alg2, than: alg5, at: [instance]}
      - {name: the final cost, better: alg3, than: alg4, at: [instance]}
  - id: C7
    claim: The variants with orOptTSP converge faster than those with orOpt.
    source: Section 5, Figures 4 and 5
    test: >-
      orOpt gets 1e4 stages. orOptTSP gets as many, and then 1e3, which takes about the same CPU time as orOpt's 1e4.
    from: curves
    steps:
      - where: work == 1e4 or (work == 1e3 and algorithm in ['alg2', 'alg5'])
      - where: max(work) == 1e4   # shorter runs leave nothing to compare
      - derive: {algorithm: "if(work == 1e3, concat(algorithm, ' at equal CPU time'), algorithm)"}
    checks:
      - {name: the best cost, better: [alg2, alg2 at equal CPU time], than: alg1, measured: best, at: [instance]}
      - {name: the best cost, better: [alg5, alg5 at equal CPU time], than: alg6, measured: best, at: [instance]}
  - id: C8
    claim: The variants with orOpt end with cheaper routes than those with orOptTSP.
    source: Section 5, Figures 4 and 5
    checks:
      - {name: the final cost, better: alg1, than: alg2, at: [instance]}
      - {name: the final cost, better: alg6, than: alg5, at: [instance]}

# A reading with runs of the full length has 10 replicates.
readings:
  - {label: a failure costs 10, set: {failure_cost: 10}, replicates: 10}
  - {label: learning rate 0.01, set: {learning_rate: 0.01}, replicates: 10}
  - {label: learning rate 0.2, set: {learning_rate: 0.2}, replicates: 10}
  - {label: stop at probability 0.9, set: {stop_probability: 0.9}, replicates: 10}
  - {label: strings also move backwards, set: {backward_moves: true}, replicates: 10}
  - {label: orOpt tries one move, set: {alg1.acceptance: first, alg6.acceptance: first}, replicates: 10}
  - {label: orOpt trusts its estimate, set: {alg1.acceptance: blind, alg6.acceptance: blind}, replicates: 10}
  - {label: runs of 1e5 stages, set: {stages: 1e5}}
  - {label: 1e5 stages at learning rate 0.01, set: {stages: 1e5, learning_rate: 0.01}, combine: false}
combinations: {at_most: 6}
