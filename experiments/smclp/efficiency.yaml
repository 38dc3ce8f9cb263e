extends: _rates.yaml
title: What a sample buys
about: >-
  The paper compares its automata with standard sampling, which estimates every mean length to three
  decimals. We add two stronger baselines. Uniform sampling draws every edge equally often, and racing
  draws until it can certify its answer. Work is counted in samples, as in the paper, and not in time.

parts:
  baselines:
    instances: [g1_fitted, g1_grid, g2_fitted, g2_grid]
    algorithms: [uniform, racing]
    sweep: {samples_per_edge: [1, 2, 4, 8, 20, 60, 200], risk: [0.5, 0.1, 0.01, 0.0001]}
    compare: false

tables:
  headline:
    title: The rates that the paper highlights, against 8 draws of each edge and a certificate at 99%
    from: _points
    steps:
      - where: learning_rate in [0.009, 0.01] or samples_per_edge == 8 or risk == 0.01
      - select: [instance, algorithm, samples, optimal_percent]
      - sort: [instance]
    digits: {samples: 0, optimal_percent: 0}
  printed_rows:
    title: Tables 5 and 6 as printed
    from: _printed
    steps: [select: [graph, learning_rate, iterations, samples, optimal_percent]]
    print: false

figures:
  against_standard:
    title: Samples in the two rows that the paper cites
    caption: The automata's samples are ours. Those of standard sampling, at a confidence of 99%, are printed.
    from: _fitted
    steps:
      - &cited {where: "learning_rate in [0.009, 0.01]"}
      - &printed {join: _highlighted, on: [learning_rate], prefix: published_}
    kind: bars
    x: instance
    y: samples
    published: published_standard_at_99
    x_label: ""
    labels: {measured: "the automata, measured", published: "standard sampling, as printed"}
  efficiency:
    title: Optimal answers against samples drawn
    caption: Each point is one learning rate (automata), number of draws of each edge (uniform) or risk (racing).
    from: _points
    steps: [sort: [instance, algorithm, median_samples]]
    x: median_samples
    y: optimal_percent
    series: algorithm
    panels: instance
    shared_y: true
    log: [x]
    labels: {median_samples: samples drawn (median), optimal_percent: runs that end at an optimum (%)}

claims:
  - id: S5a
    claim: A smaller learning rate costs more iterations, and so more samples.
    source: Section 5
    test: We rerun this on the fitted graph for G1, the graph that the paper goes on to discuss. S5b checks the printed tables.
    shown_in: efficiency
    from: _fitted
    steps:
      - where: instance == 'g1_fitted'
      - &trends
        group: [instance]
        compute: {iterations: "spearman(learning_rate, iterations)", samples: "spearman(learning_rate, samples)"}
    checks:
      - &iterations {name: the rank correlation of rate and iterations, measured: iterations, below: 0}
      - &samples {name: the rank correlation of rate and samples, measured: samples, below: 0}
  - id: S5b
    claim: Tables 5 and 6 show that a smaller learning rate costs more iterations, and so more samples.
    source: Section 5
    test: We ask whether each printed column tends to rise as the rate falls. Its nine rows come from random runs, and we treat them as a sample.
    shown_in: printed_rows
    note: Only the mean samples of Table 6 differ. They fall from 380 to 177 before they rise to 409.
    from: _printed
    steps: [{<<: *trends, group: [graph]}]
    checks:
      - {<<: *iterations, published_runs: exact}
      - {<<: *samples, published_runs: exact}
  - id: S6
    claim: More samples bring a higher rate of convergence.
    source: Section 5
    test: >-
      The paper itself excepts G1, so we read Table 6. Its nine rows come from random runs, and we treat them
      as a sample.
    shown_in: printed_rows
    from: _printed
    steps:
      - where: graph == 'G2'
      - {group: [], compute: {trend: "spearman(samples, optimal_percent)"}}
    checks: {name: the rank correlation of samples and accuracy, measured: trend, above: 0, published_runs: exact}
  - id: S6b
    claim: On the fitted graph for G2, accuracy rises with the median number of samples.
    ours: true
    note: We chose the median after we had seen that rare long runs decide the mean.
    from: _fitted
    steps:
      - where: instance == 'g2_fitted'
      - {group: [], compute: {trend: "spearman(median_samples, optimal_percent)"}}
    checks: {name: the rank correlation of median samples and accuracy, measured: trend, above: 0}
  - id: S8
    claim: On both graphs, the automata can reach high convergence with far fewer samples than standard sampling.
    source: Abstract, Sections 5 and 6
    central: true
    test: >-
      We run the two rows that the text cites, on graphs that we selected to match the tables. "Far fewer" is
      less than half, and "high" is the printed accuracy.
    shown_in: [against_standard, headline, efficiency]
    from: _fitted
    steps: [*cited, *printed]
    checks:
      - {name: the share of the samples of standard sampling, measured: samples / published_standard_at_99, below: 0.5}
      - {measured: optimal_percent, published: published_optimal_percent, published_runs: 100}
