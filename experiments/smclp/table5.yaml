extends: _paper.yaml
title: "Table 5: learning automata on G1"
about: >-
  Learning automata place two facilities on a graph whose edge lengths they can only sample. The paper's
  graph G1 is lost, except for its edge lengths. We run on a graph that was selected because it matches
  the table, on an untuned grid, and on 40 random graphs.
errata:
  - Step 3 rewards only an improvement. Staying would then never be rewarded, and every run would reach the cap. We reward ties too.
  - Step 3's penalty changes nothing, because the scheme is reward-inaction.
  - The reward-epsilon-penalty scheme is defined with a much less than b. It should be the reverse.
  - Each row shows a learning rate beside a confidence level of standard sampling. The two are unrelated.

algorithms: [automata]
replicates: 100
parts:
  paper:
    instances: [g1_fitted, g1_grid]
    replicates: 300   # three times the paper's, so that our seed matters little
    sweep: {learning_rate: [0.009, 0.007, 0.005, 0.003, 0.001, 0.0009, 0.0007, 0.0005, 0.0003]}
  ensemble: {instances: ["g1_member_{1..40}"], sweep: {learning_rate: [0.009]}, compare: false}

published: {printed: ../../data/smclp/table5.csv}

tables:
  table5:
    title: "Table 5: our means beside the paper's"
    steps:
      - where: part == 'paper'
      - group: [instance, learning_rate]
        compute:
          iterations: mean(iterations)
          optimal_percent: percent(optimal == 1)
          samples: mean(samples)
          optimal_edge_samples: mean(optimal_edge_samples)
      - beside: printed
    labels: {g1_fitted: fitted, g1_grid: grid, learning_rate: rate}
    digits: {iterations: 0, optimal_percent: 0, samples: 0, optimal_edge_samples: 0}

  standard:
    title: The table's last two columns, which repeat the totals of standard sampling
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
          optimal_percent: percent(optimal == 1)
          iterations: mean(iterations)
          samples: mean(samples)
          capped_percent: percent(capped == 1)
          trapped_percent: percent(trapped == 1)
    print: false

  _printed_cells:
    from: printed
    steps:
      - {unpivot: [optimal_percent, iterations, samples], names: quantity, values: published}
  ensemble:
    title: The row that the paper highlights, on 40 random graphs
    caption: smclp/ensemble has 200 such graphs.
    from: members
    steps:
      - {unpivot: [optimal_percent, iterations, samples, capped_percent, trapped_percent], names: quantity, values: x}
      - group: [quantity, learning_rate]
        compute:
          mean: mean(x)
          lowest_tenth: quantile(x, 0.1)
          median: median(x)
          highest_tenth: quantile(x, 0.9)
      - {join: _printed_cells, on: [quantity, learning_rate]}
      - select: [quantity, published, mean, lowest_tenth, median, highest_tenth]
    digits: {mean: 0, lowest_tenth: 0, median: 0, highest_tenth: 0}

figures:
  accuracy:
    title: Accuracy of the automata on stand-ins for the lost graph
    from: table5
    x: learning_rate
    y: optimal_percent
    series: instance
    published: published_optimal_percent
    log: [x]
    labels: {optimal_percent: runs that end at an optimum (%)}
  table5:
    title: Cost of the automata on stand-ins for G1
    from: table5
    x: learning_rate
    series: instance
    y: [iterations, samples]
    published: [published_iterations, published_samples]
    log: [x, y]

claims:
  - id: S2
    claim: On G1, the automata take the printed numbers of iterations and samples.
    source: Table 5
    test: The graph is lost. We run on one that we selected because it matches this table, so a pass shows only that the numbers are possible.
    from: table5
    steps: [where: instance == 'g1_fitted']
    checks: {cells: [iterations, samples, optimal_edge_samples], published_runs: 100}
  - id: S3a
    claim: On G1, 98% of the runs end at the optimum, at every learning rate.
    source: Section 5 and Table 5
    test: The graph is lost. We run on one that we selected because it matches this table.
    shown_in: [table5, accuracy]
    from: table5
    steps: [where: instance == 'g1_fitted']
    checks: {cells: [optimal_percent], published_runs: 100}
  - id: S7
    claim: The other 2% of the runs on G1 stop at a local optimum.
    source: Section 5
    untestable: Only the lost graph can tell. Some stand-ins have local optima, and others miss the optimum without any.
  - id: S11
    claim: On G1, from a learning rate of 0.0005 down, the automata need more samples than standard sampling.
    source: Section 5
    test: The authors concede this. We hold the samples of Table 5 against the largest count of standard sampling.
    shown_in: [table5, standard]
    from: printed
    steps: [derive: {baseline: max(standard_samples)}]
    checks:
      - {name: the samples from that rate down, steps: [where: learning_rate <= 0.0005], measured: samples, above: baseline, at: [learning_rate]}
      - {name: the samples at larger rates, steps: [where: learning_rate > 0.0005], measured: samples, below: baseline, at: [learning_rate]}
  - id: S9
    claim: Nine separate sets of 100 runs could easily all show the same 98%.
    ours: true
    shown_in: []
    note: The rows may share their seeds, which is a common practice that the paper does not rule out.
    from: printed
    steps:
      - group: []   # Given their total, the chance that the optimal runs split so evenly. Any p gives the same.
        compute:
          these_rows: product(binomial_pmf(optimal_percent, 100, 0.98))
          this_total: binomial_pmf(sum(optimal_percent), 900, 0.98)
    checks: {name: the chance of nine equal rates, measured: these_rows / this_total, at_least: 0.05}

readings:
  - {label: moves must improve, set: {ties: stay_only}, replicates: 100}
  - {label: ties are never rewarded, set: {ties: strict}, replicates: 10, combine: false}
  - {label: staying draws an edge, set: {stay_draws: random_edge}, replicates: 100}
  - {label: rewards shrink blocked moves too, set: {update: full}, replicates: 100}
  - {label: stopping ignores blocked moves, set: {stop_on: scaled}, replicates: 100}
  - {label: last draw as the estimate, set: {estimate: last}, replicates: 100}
  - {label: overlaps count twice, set: {counting: per_facility}, replicates: 100}
  - {label: coverage along paths, set: {coverage: shortest_path}, replicates: 10, combine: false}
  - {label: untuned graphs, swap: {g1_fitted: g1_grid}, replicates: 100}
