extends: _runs.yaml
title: "Figure 7: the DLA's distance from the lower bound"
about: >-
  100 (E - LB) / E on the five TSPLIB instances, where E is the expected length and LB is the lower bound of
  equation 7. The best known tours show how much of that distance is slack in the bound. One approximate
  value survives in the paper's prose.
errata:
  - Figure 7 divides E - LB by E and equation 6 by LB. Only equation 6 bounds the error against the optimum.

instances: [eil51, berlin52, eil76, kroA100, eil101]
algorithms:
  - name: dla
    basis: fitted
    note: >-
      The paper gives no learning rate, beta or number of tours. We use 0.001, 8 and 10,000; the first two
      gave the shortest tours in a trial on other instances.

published:
  prose: ../../data/ptsp/published.csv

tables:
  _distances:
    steps:
      - {join: instances, on: [instance, p], prefix: its_}
      - select: [instance, algorithm, p, replicate,
                 {distance: 100 * (objective - lower_bound) / objective},
                 {equation6: 100 * (objective - lower_bound) / lower_bound},
                 {best_known: 100 * (its_known - its_lower_bound) / its_known}]
  _prose:
    from: prose
    steps:
      - select: [p, {published_distance: value_pct}]
  distance_to_bound:
    title: Distance from the lower bound in percent, mean of five instances
    from: _distances
    steps:
      # The mean over the instances comes first, so that an interval reflects the replicates alone.
      - group: [algorithm, p, replicate]
        compute: {distance: mean(distance), equation6: mean(equation6), best_known: mean(best_known)}
      - group: [algorithm, p]
        compute: {distance: mean(distance), equation6: mean(equation6), best_known: first(value(best_known))}
      - {join: _prose, on: [p]}
      - select: [algorithm, p, published_distance, distance, best_known, equation6]
    labels: {distance: 100 (E - LB) / E, best_known: the same for the best known tours, equation6: 100 (E - LB) / LB}
    digits: {distance: 2, best_known: 2, equation6: 1}
  _means:
    from: _distances
    steps:
      - {group: [algorithm, p], compute: {distance: value(mean(distance)), best_known: value(mean(best_known))}}
      - {join: _prose, on: [p]}

figures:
  figure7:
    title: "Figure 7: the DLA's distance from the lower bound"
    caption: The paper's text gives one approximate value, and names no instance for it.
    from: _distances
    steps:
      - where: algorithm == 'dla'
      - {group: [instance, p], compute: {distance: mean(distance)}}
      - {join: _prose, on: [p]}
    x: p
    y: distance
    published: published_distance
    series: instance
    x_label: probability of a visit, p
    y_label: distance from the bound (%)
    labels: {published: "the paper's \"about 15%\""}

claims:
  - id: ptsp-6
    claim: The distance from the lower bound rises as p falls, because the bound loosens.
    source: Section 6, Figure 7
    test: Each rise is from p + 0.1 to p. If the bound is the cause, the best known tours show it too.
    from: _means
    steps:
      - sort: [-p]
      - derive: {rise: distance - lag(distance), rise_of_best_known: best_known - lag(best_known)}
        by: [algorithm]
      - where: p < 0.9
    checks:
      - {name: the rise, measured: rise, above: 0, at: [p]}
      - {name: the rise for the best known tours, measured: rise_of_best_known, above: 0, at: [p]}
  - id: ptsp-7
    claim: At p = 0.9 the DLA comes within about 15% of the optimum.
    source: Section 6, Figure 7
    test: The paper gives 15% as a bound on the error, so closer tours pass. "About 15" allows up to 18.
    from: _means
    steps: [{where: p == 0.9}]
    checks: {name: the distance from the bound, measured: distance, published: published_distance, at_most: 18}
  - id: ptsp-7a
    claim: At p = 0.9 our distance from the lower bound is the paper's, about 15%, and not smaller.
    ours: true
    note: The value follows the parameters that the paper leaves out.
    from: _means
    steps: [{where: p == 0.9}]
    checks: {name: the distance from the bound, measured: distance, published: published_distance, published_runs: 1, within: 20%}
