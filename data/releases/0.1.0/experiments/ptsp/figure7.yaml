extends: _runs.yaml
title: "Figure 7: the DLA's distance from the lower bound"
about: >-
  100 (E - LB) / E on the five TSPLIB instances, with LB from equation 7. The best known tours show how much
  of that distance is slack in the bound. One approximate value survives in the paper's prose.
errata:
  - Figure 7 divides E - LB by E and equation 6 by LB. Only equation 6 bounds the error against the optimum.

instances: [eil51, berlin52, eil76, kroA100, eil101]
algorithms:
  - name: dla
    basis: stand-in
    note: The paper gives no learning rate, beta or number of tours; we use 0.001, 8 and 10,000.

published:
  prose: ../../data/ptsp/published.csv

tables:
  _distances:
    steps:
      - join: instances
        on: [instance, p]
        prefix: its_
      - derive:
          distance: 100 * (objective - lower_bound) / objective
          equation6: 100 * (objective - lower_bound) / lower_bound
          best_known: 100 * (its_known - lower_bound) / its_known
  # The mean over the instances comes first, so that an interval reflects the replicates alone.
  _replicates:
    from: _distances
    steps:
      - group: [algorithm, p, replicate]
        compute:
          distance: value(mean(distance))
          equation6: value(mean(equation6))
          best_known: value(mean(best_known))
      - derive:
          tenths: round(10 * p)
  _next:
    from: _replicates
    steps:
      - select: [algorithm, replicate, {tenths: tenths - 1}, distance, best_known]
  _prose:
    from: prose
    steps:
      - select: [p, {published_distance: value_pct}]
  distance_to_bound:
    title: Distance from the lower bound in percent, mean of five instances
    from: _replicates
    steps:
      - group: [algorithm, p]
        compute:
          distance: mean(distance)
          equation6: mean(equation6)
          best_known: value(mean(best_known))
      - join: _prose
        on: [p]
      - select: [algorithm, p, published_distance, distance, best_known, equation6]
    labels: {distance: 100 (E - LB) / E, best_known: the same for the best known tours, equation6: 100 (E - LB) / LB}
    digits: {distance: 2, best_known: 2, equation6: 1}

figures:
  figure7:
    title: "Figure 7: the DLA's distance from the lower bound"
    from: _distances
    steps:
      - where: algorithm == 'dla'
      - group: [instance, p]
        compute:
          distance: mean(distance)
      - {join: _prose, on: [p]}
    x: p
    y: distance
    published: published_distance
    series: instance
    x_label: probability of a visit, p
    y_label: 100 (E - LB) / E

claims:
  - id: ptsp-6
    claim: The distance from the lower bound rises as p falls, because the bound loosens.
    note: The rise from each p + 0.1 to p. If the bound is the cause, the best known tours show it too.
    from: _replicates
    steps:
      - where: p < 0.9
      - join: _next
        on: [algorithm, replicate, tenths]
        prefix: next_
      - group: [p]
        compute:
          rise: mean(distance - next_distance)
          rise_of_best_known: value(mean(best_known - next_best_known))
    checks:
      - {measured: rise, above: 0, at: [p]}
      - {name: rise for the best known tours, measured: rise_of_best_known, above: 0, at: [p]}
  - id: ptsp-7
    claim: At p = 0.9 the DLA comes within about 15% of the optimum.
    note: >-
      We read this as at most 20% on Figure 7's scale. The value follows the parameters that the paper
      leaves out, so a pass does not mean that 15% is matched.
    from: distance_to_bound
    steps:
      - where: p == 0.9
    checks:
      - {measured: distance, published: published_distance, at_most: 20}
