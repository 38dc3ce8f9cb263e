extends: _paper.yaml
title: "Table 6: learning automata on G2"
about: >-
  The experiment of Table 5 on the larger graph, with faster learning. The stand-ins are one selected
  because it matches the table (g2_fitted), an untuned grid (g2_grid), and 40 random graphs.
errata:
  - With facilities on adjacent nodes the stopping rule can be out of reach, because each keeps some probability on the move that the other blocks. Such a run idles to the cap of 50000 iterations.

algorithms: [automata]
replicates: 100
parts:
  paper:
    instances: [g2_fitted, g2_grid]
    sweep: {learning_rate: &rates [0.09, 0.08, 0.07, 0.06, 0.05, 0.04, 0.03, 0.02, 0.01]}
  ensemble:
    instances: ["g2_member_{1..40}"]
    sweep: {learning_rate: [0.01]}
    compare: false
  # 100 runs cannot tell 100% from 97%.
  last_row:
    instances: [g2_fitted]
    sweep: {learning_rate: [0.01]}
    replicates: 1000
    compare: false
  repair:
    instances: [g2_fitted]
    algorithms: [{name: automata, label: repaired, params: {stop_on: scaled}}]
    sweep: {learning_rate: *rates}
    compare: false

published:
  printed: ../../data/smclp/table6.csv

tables:
  table6:
    title: "Table 6: means of 100 runs"
    steps:
      - where: part == 'paper'
      - group: [instance, learning_rate]
        compute:
          iterations: mean(iterations)
          optimal_percent: percent(optimal == 1)
          samples: mean(samples)
          optimal_edge_samples: mean(optimal_edge_samples)
      - {join: printed, on: [learning_rate], prefix: published_}
      - select: [instance, learning_rate,
                 published_iterations, iterations, published_optimal_percent, optimal_percent,
                 published_samples, samples, published_optimal_edge_samples, optimal_edge_samples]
    labels:
      instance: graph
      learning_rate: rate
      optimal_percent: optimal (%)
      optimal_edge_samples: on optimal edges
    digits: {iterations: 0, optimal_percent: 0, samples: 0, optimal_edge_samples: 0}

  standard:
    title: The table's last two columns, which repeat standard sampling's totals
    from: printed
    steps:
      - select: [learning_rate, {confidence: standard_confidence}, {published_samples: standard_samples}]
    print: false

  members:
    title: Each random graph
    steps:
      - where: part == 'ensemble'
      - group: [instance, learning_rate]
        compute:
          optimal_percent: value(percent(optimal == 1))
          iterations: value(mean(iterations))
          samples: value(mean(samples))
          capped_percent: value(percent(capped == 1))
          trapped_percent: value(percent(trapped == 1))
    print: false

  _printed_cells:
    from: printed
    steps:
      - unpivot: [optimal_percent, iterations, samples]
        names: quantity
        values: published
  ensemble:
    title: The table's last row over 40 random graphs
    caption: smclp/ensemble has 200 of them.
    from: members
    steps:
      - unpivot: [optimal_percent, iterations, samples, capped_percent, trapped_percent]
        names: quantity
        values: x
      - group: [quantity, learning_rate]
        compute: {mean: mean(x), lowest_tenth: "quantile(x, 0.1)", median: median(x), highest_tenth: "quantile(x, 0.9)"}
      - {join: _printed_cells, on: [quantity, learning_rate]}
      - select: [quantity, published, mean, lowest_tenth, median, highest_tenth]
    labels:
      lowest_tenth: 1st decile
      highest_tenth: 9th decile
      optimal_percent: optimal (%)
      capped_percent: stopped only by the cap (%)
      trapped_percent: trapped by a local optimum (%)
    digits: {mean: 0, lowest_tenth: 0, median: 0, highest_tenth: 0}

  stopping:
    title: The paper's stopping rule on g2_fitted, and one that discounts inactive actions
    steps:
      - where: instance == 'g2_fitted' and part != 'last_row'
      - group: [learning_rate]
        compute:
          capped_percent: percent(capped == 1 where part == 'paper')
          iterations: mean(iterations where part == 'paper')
          optimal_percent: percent(optimal == 1 where part == 'paper')
          repaired_iterations: mean(iterations where part == 'repair')
          repaired_optimal_percent: percent(optimal == 1 where part == 'repair')
    labels:
      learning_rate: rate
      capped_percent: at the cap (%)
      optimal_percent: optimal (%)
      repaired_iterations: iterations, repaired
      repaired_optimal_percent: optimal (%), repaired
    digits: {capped_percent: 0, iterations: 0, optimal_percent: 0, repaired_iterations: 0, repaired_optimal_percent: 0}

figures:
  table6:
    title: Cost of the automata on stand-ins for G2
    from: table6
    x: learning_rate
    y: [iterations, samples]
    published: [published_iterations, published_samples]
    series: instance
    labels: {learning_rate: learning rate}
  accuracy:
    title: Accuracy of the automata on stand-ins for G2
    from: table6
    x: learning_rate
    y: optimal_percent
    published: published_optimal_percent
    series: instance
    labels: {learning_rate: learning rate, optimal_percent: runs that end at an optimum (%)}

claims:
  - id: T6
    claim: Iterations and accuracy are as in Table 6.
    note: The tolerances are the sampling error of the table's first row. Samples are left out, since rare runs that swap for ever dominate their mean.
    from: table6
    steps:
      - where: instance == 'g2_fitted'
    checks:
      - {measured: iterations, published: published_iterations, within: 10%, at: [learning_rate]}
      - {measured: optimal_percent, published: published_optimal_percent, within: 8, at: [learning_rate]}

  - id: S4a
    claim: Every run on G2 ends at the optimum, with 409 samples.
    note: 100 successes in 100 runs allow a true rate 3.7 points lower.
    steps:
      - where: part == 'last_row'
      - group: [learning_rate]
        compute: {optimal_percent: percent(optimal == 1), samples: mean(samples)}
      - {join: printed, on: [learning_rate], prefix: published_}
    checks:
      - {measured: optimal_percent, published: published_optimal_percent, within: 3.7}
      - {measured: samples, published: published_samples, within: 5%}

  - id: S10
    claim: Table 6's iterations come from runs that idle to the cap (our claim, not the paper's).
    from: stopping
    checks:
      - {measured: capped_percent, above: 50, at: [learning_rate]}
      - {measured: repaired_iterations, below: value(iterations) / 4, at: [learning_rate]}

# The two slowest readings get fewer runs.
readings:
  - set: {ties: stay_only}
  - {set: {ties: strict}, replicates: 10}
  - set: {stay_draws: random_edge}
  - set: {update: full}
  - set: {stop_on: scaled}
  - set: {estimate: last}
  - set: {counting: per_facility}
  - {set: {coverage: shortest_path}, replicates: 20}
  - {label: untuned graph, swap: {g2_fitted: g2_grid}}
  - {seed: 2}
