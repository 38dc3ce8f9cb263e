# Figure 7's quantity, as a table and a figure. Its runs are the DLA's runs of _runs.yaml on five instances.
extends: _runs.yaml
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
        compute: {distance: value(mean(distance)), equation6: value(mean(equation6)), best_known: value(mean(best_known))}
      - group: [algorithm, p]
        compute: {distance: mean(distance), equation6: mean(equation6), best_known: value(mean(best_known))}
      - {join: _prose, on: [p]}
      - select: [algorithm, p, published_distance, distance, best_known, equation6]
    labels: {distance: 100 (E - LB) / E, best_known: the same for the best known tours, equation6: 100 (E - LB) / LB}
    digits: {distance: 2, best_known: 2, equation6: 1}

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
    y_label: distance, in % of the expected length
    labels: {published: "the paper's \"about 15%\""}
