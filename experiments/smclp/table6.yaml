extends: table5.yaml
title: "Table 6: learning automata on G2"
about: The experiment of Table 5, on stand-ins for the larger graph G2 and with faster learning.

sweep: {learning_rate: [0.09, 0.08, 0.07, 0.06, 0.05, 0.04, 0.03, 0.02, 0.01]}
parts:
  paper: {instances: [g2_fitted, g2_grid], replicates: 300}
  ensemble: {instances: ["g2_member_{1..40}"], sweep: {learning_rate: [0.01]}, compare: false}
  repair: {instances: [g2_fitted], compare: false,
           algorithms: [{name: automata, label: repaired, params: {stop_on: scaled}}]}

published: {printed: ../../data/smclp/table6.csv}

labels: {repaired_iterations: "iterations, repaired", repaired_optimal_percent: "optimal (%), repaired"}

tables:
  table5: null
  table6:
    title: "Table 6: our means beside the paper's"
    steps:
      - where: part == 'paper'
      - group: [instance, learning_rate]
        compute:
          iterations: mean(iterations)
          optimal_percent: percent(optimal == 1)
          samples: mean(samples)
          optimal_edge_samples: mean(optimal_edge_samples)
      - beside: printed
    labels: {g2_fitted: fitted, g2_grid: grid, learning_rate: rate}
    digits: {iterations: 0, optimal_percent: 0, samples: 0, optimal_edge_samples: 0}
  stopping:
    title: The paper's stopping rule on the fitted graph, and a repair that ignores blocked moves
    steps:
      - where: instance == 'g2_fitted'
      - group: [learning_rate]
        compute:
          capped_percent: percent(capped == 1 where part == 'paper')
          iterations: mean(iterations where part == 'paper')
          optimal_percent: percent(optimal == 1 where part == 'paper')
          repaired_iterations: mean(iterations where part == 'repair')
          repaired_optimal_percent: percent(optimal == 1 where part == 'repair')
    digits: {capped_percent: 0, iterations: 0, optimal_percent: 0, repaired_iterations: 0, repaired_optimal_percent: 0}

figures:
  table5: null
  accuracy:
    title: Accuracy of the automata on stand-ins for the lost graph
    from: table6
    x: learning_rate
    y: optimal_percent
    series: instance
    published: published_optimal_percent
    log: [x]
    labels: {optimal_percent: runs that end at an optimum (%)}
  table6:
    title: Cost of the automata on stand-ins for G2
    from: table6
    x: learning_rate
    series: instance
    y: [iterations, samples]
    published: [published_iterations, published_samples]

claims:
  - id: T6
    claim: On G2, the automata take the printed numbers of iterations.
    source: Table 6
    test: &selected The graph is lost. We run on one that we selected because it matches this table.
    <<: &fitted {from: table6, steps: [where: instance == 'g2_fitted']}
    checks: {cells: [iterations], published_runs: 100}
  - id: T6b
    claim: On G2, the automata draw the printed numbers of samples.
    source: Table 6
    untestable: >-
      At most rates, a few runs in 1000 draw many thousands of samples, and they decide the mean. The paper's
      100 runs and our 300 are too few to compare such means. The table shows both.
  - id: S4a
    claim: On G2, the share of runs that end at the optimum is as printed, and reaches 100%.
    source: Section 5 and Table 6
    test: *selected
    shown_in: [table6, accuracy]
    <<: *fitted
    checks: {cells: [optimal_percent], published_runs: 100}
  - id: S10
    claim: On the fitted graph most runs idle until the cap, and a repaired stopping rule needs far fewer iterations.
    ours: true
    from: stopping
    checks:
      - {name: the percentage of runs at the cap, measured: capped_percent, above: 50}
      - {name: the share of the iterations, measured: repaired_iterations / iterations, below: 0.5}

readings:
  - {label: moves must improve, set: {ties: stay_only}, replicates: 100}
  - {label: ties are never rewarded, set: {ties: strict}, replicates: 10, combine: false}
  - {label: staying draws an edge, set: {stay_draws: random_edge}, replicates: 100}
  - {label: rewards shrink blocked moves too, set: {update: full}, replicates: 100}
  - {label: stopping ignores blocked moves, set: {stop_on: scaled}, replicates: 100}
  - {label: last draw as the estimate, set: {estimate: last}, replicates: 100}
  - {label: overlaps count twice, set: {counting: per_facility}, replicates: 100}
  - {label: coverage along paths, set: {coverage: shortest_path}, replicates: 10, combine: false}
  - {label: untuned graphs, swap: {g2_fitted: g2_grid}, replicates: 100}
