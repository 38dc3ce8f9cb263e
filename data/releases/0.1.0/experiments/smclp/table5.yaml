extends: _paper.yaml
title: "Table 5: learning automata on G1"
about: >-
  Learning automata place two facilities on a graph whose edge lengths they can only sample. The
  paper's graph is lost but for its edge lengths, so they run on stand-ins: one selected because it
  matches the table (g1_fitted), an untuned grid (g1_grid), and 40 random graphs.
errata:
  - Step 3 rewards only an improvement, but then staying is never rewarded and no run stops. We reward ties too.
  - Step 3's penalty changes nothing, since the scheme is reward-inaction.
  - The reward-epsilon-penalty scheme is defined with a much less than b; it should be the reverse.
  - Each row pairs a learning rate with a confidence level of standard sampling. The two are unrelated.

algorithms: [automata]
replicates: 100
parts:
  paper:
    instances: [g1_fitted, g1_grid]
    sweep: {learning_rate: [0.009, 0.007, 0.005, 0.003, 0.001, 0.0009, 0.0007, 0.0005, 0.0003]}
  ensemble:
    instances: ["g1_member_{1..40}"]
    sweep: {learning_rate: [0.009]}
    compare: false
  # At the fastest rates, 100 runs are too few to tell whether a mean is within 2%.
  more:
    instances: [g1_fitted]
    sweep: {learning_rate: [0.009, 0.007, 0.005, 0.003]}
    replicates: 1000
    compare: false

published:
  printed: ../../data/smclp/table5.csv

tables:
  table5:
    title: "Table 5: means of 100 runs"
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
      - unpivot: [optimal_percent, iterations, samples, optimal_edge_samples]
        names: quantity
        values: published
  ensemble:
    title: The table's first row over 40 random graphs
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

figures:
  table5:
    title: Cost of the automata on stand-ins for G1
    from: table5
    x: learning_rate
    y: [iterations, samples]
    published: [published_iterations, published_samples]
    series: instance
    log: [x, y]
    labels: {learning_rate: learning rate}
  accuracy:
    title: Accuracy of the automata on stand-ins for G1
    from: table5
    x: learning_rate
    y: optimal_percent
    published: published_optimal_percent
    series: instance
    log: [x]
    labels: {learning_rate: learning rate, optimal_percent: runs that end at an optimum (%)}

claims:
  - id: S2
    claim: Iterations and samples are as in Table 5, and grow as 1 / rate.
    note: The four fastest rates have 1000 runs here.
    steps:
      - where: instance == 'g1_fitted' and (part == 'more' or learning_rate < 0.003)
      - group: [learning_rate]
        compute:
          iterations: mean(iterations)
          samples: mean(samples)
          optimal_edge_samples: mean(optimal_edge_samples)
      - {unpivot: [iterations, samples, optimal_edge_samples], names: quantity, values: mean}
      - {join: _printed_cells, on: [quantity, learning_rate]}
    checks:
      - {name: means, measured: mean, published: published, within: 2%, at: [quantity, learning_rate]}
      - name: exponent of the rate
        steps:
          - where: quantity == 'iterations'
          - group: []
            compute: {exponent: "slope(ln(value(mean)), ln(learning_rate))"}
        measured: exponent
        published: -1
        within: 2%

  - id: S3a
    claim: 98% of runs on G1 end at the optimum, from 356 samples on.
    from: table5
    steps:
      - where: instance == 'g1_fitted'
    checks:
      - {measured: optimal_percent, published: published_optimal_percent, at: [learning_rate]}

  - id: S7
    claim: The other 2% of runs on G1 end in a local optimum.
    untestable: Only the lost graph can tell. Some stand-ins have local optima; others have none and still miss the optimum at times (see smclp/ensemble).

  - id: S9
    claim: The nine rows are independent sets of 100 runs.
    note: Rows that share their seeds, or average more runs, would explain nine equal rates.
    from: printed
    steps:
      # Given the total number of successes, the chance that they split this evenly. It is the same for any p.
      - group: []
        compute:
          each: exp(sum(ln(binomial_pmf(optimal_percent, 100, 0.98))))
          together: binomial_pmf(sum(optimal_percent), 100 * count(), 0.98)
    checks:
      - {name: chance of nine equal rates, measured: each / together, at_least: 0.05}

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
  - {label: untuned graph, swap: {g1_fitted: g1_grid}}
  - {seed: 2}
