extends: _paper.yaml
title: What a sample buys
about: >-
  The paper compares its automata only with standard sampling, which estimates every mean to three
  decimals although the answer depends only on each edge's side of the radius. Here they also meet
  uniform, which draws every edge equally often, and racing, which draws until it can certify its answer.

algorithms: [automata]
replicates: 100
parts:
  g1:
    instances: [g1_fitted, g1_grid]
    sweep: {learning_rate: [0.009, 0.007, 0.005, 0.003, 0.001, 0.0009, 0.0007, 0.0005, 0.0003]}
  g2:
    instances: [g2_fitted, g2_grid]
    sweep: {learning_rate: [0.09, 0.08, 0.07, 0.06, 0.05, 0.04, 0.03, 0.02, 0.01]}
  baselines:
    instances: [g1_fitted, g1_grid, g2_fitted, g2_grid]
    algorithms: [{name: uniform, replicates: 300}, racing]
    sweep: {samples_per_edge: [1, 2, 4, 8, 20, 60, 200], risk: [0.5, 0.1, 0.01, 0.0001]}
    compare: false

published:
  table5: ../../data/smclp/table5.csv
  table6: ../../data/smclp/table6.csv

tables:
  _points:
    steps:
      - group: [instance, algorithm, learning_rate, samples_per_edge, risk]
        compute:
          iterations: value(mean(iterations))
          samples: mean(samples)
          median_samples: median(samples)
          optimal_percent: percent(optimal == 1)
  _fitted:
    from: _points
    steps:
      - where: algorithm == 'automata' and instance in ['g1_fitted', 'g2_fitted']
  _printed_g2:
    from: table6
    steps:
      - derive: {graph: "'G2'"}
  _printed:
    from: table5
    steps:
      - derive: {graph: "'G1'"}
      - append: _printed_g2
  _standard:
    from: _printed
    steps:
      - where: standard_confidence == 0.99
      - select: [{instance: "if(graph == 'G1', 'g1_fitted', 'g2_fitted')"}, standard_samples]

  headline:
    title: The paper's best rates, against 8 draws an edge and a certificate at 99%
    from: _points
    steps:
      - where: learning_rate in [0.009, 0.01] or samples_per_edge == 8 or risk == 0.01
      - select: [instance, algorithm, samples, optimal_percent]
      - sort: [instance]
    labels: {optimal_percent: optimal (%)}
    digits: {samples: 0, optimal_percent: 0}

figures:
  efficiency:
    title: Optimal answers against samples drawn
    caption: A point for each learning rate (automata), number of draws an edge (uniform) and risk (racing).
    from: _points
    steps:
      - sort: [instance, algorithm, median_samples]
    x: median_samples
    y: optimal_percent
    series: algorithm
    panels: instance
    log: [x]
    labels: {median_samples: samples drawn (median), optimal_percent: runs that end at an optimum (%)}

# Over nine rates, a rank correlation beyond 0.6 is significant at 5%, one-sided.
claims:
  - id: S5a
    claim: On G1, a smaller learning rate costs more iterations and more samples.
    from: _fitted
    steps:
      - where: instance == 'g1_fitted'
      - group: []
        compute: &trends
          iterations_trend: spearman(learning_rate, iterations)
          samples_trend: spearman(learning_rate, value(samples))
    checks:
      - {name: rank correlation of rate and iterations, measured: iterations_trend, at_most: -0.6}
      - {name: rank correlation of rate and samples, measured: samples_trend, at_most: -0.6}

  - id: S5b
    claim: In Tables 5 and 6, a smaller learning rate costs more iterations and more samples.
    from: _printed
    steps:
      - {group: [graph], compute: *trends}
    checks:
      - {name: rank correlation of rate and iterations, measured: iterations_trend, at_most: -0.6, at: [graph]}
      - {name: rank correlation of rate and samples, measured: samples_trend, at_most: -0.6, at: [graph]}

  - id: S6
    claim: More samples bring more optimal answers.
    note: This is Table 6, where accuracy follows the rate instead. In Table 5 it never changes.
    from: table6
    steps:
      - group: []
        compute: {trend: "spearman(samples, optimal_percent)"}
    checks:
      - {name: rank correlation of samples and accuracy, measured: trend, at_least: 0.6}

  - id: S8
    claim: The automata draw fewer samples than standard sampling at 0.99 (on G1, at rates above 0.0005).
    note: That baseline is weak; the tables set stronger ones beside the automata.
    from: _fitted
    steps:
      - where: learning_rate > 0.0005
      - {join: _standard, on: [instance]}
    checks:
      - {measured: samples, below: standard_samples, published: standard_samples, at: [instance, learning_rate]}

readings:
  - set: {ties: stay_only}
  - {set: {ties: strict}, replicates: 10}
  - set: {stay_draws: random_edge}
  - set: {update: full}
  - set: {stop_on: scaled}
  - set: {estimate: last}
  - set: {counting: per_facility}
  - {set: {coverage: shortest_path}, replicates: 10}
  - {label: untuned graphs, swap: {g1_fitted: g1_grid, g2_fitted: g2_grid}}
