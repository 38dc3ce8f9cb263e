extends: _runs.yaml
title: "Figure 8: the quality of all nine methods"
about: >-
  Equation 6 measures a method's final cost against FR's, in units of what FR gained over its own first
  tour. Below zero is better than FR. FR, TS and ACS are stand-ins, so every value rests on one.
errata:
  - In our copy, one sentence says that a negative quality favours FR. By equation 6 it favours the other method.

algorithms: [alg1, alg2, alg3, alg4, alg5, alg6, fr, ts, acs]

tables:
  gaps: null
  _fr:
    steps:
      - where: algorithm == 'fr'
      - {group: [instance], compute: {fr_start: value(mean(start_cost)), fr_final: value(mean(objective))}}
  quality:
    title: Equation 6, from the means over the runs
    caption: >-
      The intervals treat FR's two means as exact. The quality is undefined if FR gained nothing. Every method has
      3e6 stages. FR, alg2 and alg3 soon repeat their tours, so they take about a tenth of the others' CPU time.
    steps:
      - {group: [instance, algorithm], compute: {final: mean(objective)}}
      - {join: _fr, on: [instance]}
      - derive:
          quality: if(abs(fr_start - fr_final) < 1e-9, 'undefined', (final - fr_final) / (fr_start - fr_final))
    labels: {final: final cost, fr_start: FR start, fr_final: FR final}
    digits: {final: 2, fr_start: 2, fr_final: 2, quality: 2}

figures:
  figure8:
    kind: bars
    title: "Figure 8: quality by equation 6"
    from: quality
    steps: [where: quality != 'undefined']
    x: algorithm
    y: quality
    series: instance
    y_label: quality (lower is better)
    caption: Below 0, a method is better than FR.

claims:
  - id: C4
    claim: alg2, alg5 and alg6 end with cheaper routes than TS and FR.
    source: Section 5, Figure 8
    note: At equal stages, alg2 and FR take about a tenth of the others' CPU time, because they soon repeat their tours.
    checks: {name: the final cost, better: [alg2, alg5, alg6], than: [ts, fr], at: [instance]}
  - id: C9
    claim: All six variants end with cheaper routes than ACS, TS and FR.
    ours: true
    note: The conclusion speaks of "the proposed algorithms". Section 5 says which ones, and that is C1 to C4.
    checks: {name: the final cost, better: [alg1, alg2, alg3, alg4, alg5, alg6], than: [acs, ts, fr], at: [instance]}

# Each reading has 10 replicates. Figures 4-7 make the same runs, so only the combinations cost more.
readings:
  - {label: learning rate 0.01, set: {learning_rate: 0.01}, replicates: 10}
  - {label: learning rate 0.2, set: {learning_rate: 0.2}, replicates: 10}
  - {label: stop at probability 0.9, set: {stop_probability: 0.9}, replicates: 10}
  - {label: FR inserts in random order, set: {fr.insertion: random}, replicates: 10}
  - {label: ants deposit 1000, set: {deposit: 1000}, replicates: 10}
  - {label: runs of 1e5 stages, set: {stages: 1e5}, replicates: 10}
  - {label: a failure costs 10, set: {failure_cost: 10}, replicates: 10}
  - {label: strings also move backwards, set: {backward_moves: true}, replicates: 10}
  - label: orOpt trusts its estimate
    set: {alg1.acceptance: blind, alg6.acceptance: blind, fr.acceptance: blind, ts.acceptance: blind, acs.acceptance: blind}
    replicates: 10
combinations: {at_most: 4}
