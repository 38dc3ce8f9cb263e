extends: _runs.yaml
title: "Figure 8: the quality of all nine methods"
about: >-
  Equation 6 measures a method's final cost against FR's, in units of what FR gained over its own first
  tour. Below zero is better than FR. FR, TS and ACS are stand-ins, so every value rests on one.
errata:
  - One sentence on Figure 8 says that a negative quality favours FR; by equation 6 it favours the other method.

algorithms: [alg1, alg2, alg3, alg4, alg5, alg6, fr, ts, acs]

tables:
  gaps: null
  _fr:
    steps:
      - where: algorithm == 'fr'
      - group: [instance]
        compute:
          fr_start: value(mean(start_cost))
          fr_final: value(mean(objective))
  quality:
    title: Equation 6, from the means over the runs
    caption: The intervals treat FR's two means as exact. The quality is undefined if FR gained nothing.
    steps:
      - group: [instance, algorithm]
        compute:
          final: mean(objective)
      - join: _fr
        on: [instance]
      - derive:
          quality: if(abs(fr_start - fr_final) < 1e-9, 'undefined', (final - fr_final) / (fr_start - fr_final))
    labels: {final: final cost, fr_start: FR start, fr_final: FR final}
    digits: {final: 2, fr_start: 2, fr_final: 2, quality: 2}

figures:
  figure8:
    kind: bars
    title: "Figure 8: quality by equation 6"
    from: quality
    steps:
      - where: quality != 'undefined'
    x: algorithm
    y: quality
    series: instance
    y_label: quality (below 0 is better than FR)

claims:
  - id: C4
    claim: alg2, alg5 and alg6 end with cheaper routes than TS and FR.
    note: Final cost, after 3e6 stages.
    checks:
      - {better: [alg2, alg5, alg6], than: [ts, fr], at: [instance]}
  - id: C9
    claim: The proposed algorithms end with cheaper routes than ACS, TS and FR.
    note: The conclusion's claim, read as covering all six variants. Final cost, after 3e6 stages.
    checks:
      - {better: [alg1, alg2, alg3, alg4, alg5, alg6], than: [acs, ts, fr], at: [instance]}

# Figures 4-7 run all of these too, so they cost nothing more.
readings:
  - set: {failure_cost: 10}
  - set: {learning_rate: [0.01, 0.3]}
  - set: {stop_probability: 0.9}
  - set: {backward_moves: true}
  - label: "acceptance: blind"
    set: {alg1.acceptance: blind, alg6.acceptance: blind, fr.acceptance: blind, ts.acceptance: blind, acs.acceptance: blind}
  - set: {fr.insertion: random}
  - set: {deposit: 1000}
