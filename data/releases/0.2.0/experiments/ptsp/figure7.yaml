extends: _distance-to-bound.yaml
title: "Figure 7: the DLA's distance from the lower bound"
about: >-
  100 (E - LB) / E on the five TSPLIB instances, where E is the expected length and LB is the lower bound of
  equation 7. The best known tours show how much of that distance is slack in the bound. One approximate
  value survives in the paper's prose.
errata:
  - Figure 7 divides E - LB by E and equation 6 by LB. Only equation 6 bounds the error against the optimum.

tables:
  _means:
    from: _distances
    steps:
      - {group: [algorithm, p], compute: {distance: value(mean(distance)), best_known: value(mean(best_known))}}
      - {join: _prose, on: [p]}

claims:
  - id: ptsp-6
    claim: The distance from the lower bound rises as p falls, because the bound loosens.
    source: Section 6, Figure 7
    note: Each rise is from p + 0.1 to p. If the bound is the cause, the best known tours show it too.
    from: _means
    steps:
      - sort: [-p]
      - derive: {rise: distance - lag(distance), rise_of_best_known: best_known - lag(best_known)}
        by: [algorithm]
      - where: p < 0.9
    checks:
      - {measured: rise, above: 0, at: [p]}
      - {name: rise for the best known tours, measured: rise_of_best_known, above: 0, at: [p]}
  - id: ptsp-7
    claim: At p = 0.9 the DLA comes within about 15% of the optimum.
    source: Section 6, Figure 7
    note: The paper gives 15% as a bound on the error, so closer tours pass. "About 15" allows up to 18.
    from: _means
    steps: [{where: p == 0.9}]
    checks: {measured: distance, published: published_distance, at_most: 18}
  - id: ptsp-7a
    claim: At p = 0.9 our distance from the lower bound is the paper's, about 15%, and not smaller.
    ours: true
    note: The value follows the parameters that the paper leaves out.
    from: _means
    steps: [{where: p == 0.9}]
    checks: {measured: distance, published: published_distance, published_runs: 1, within: 20%}
