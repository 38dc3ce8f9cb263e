# The automata at every learning rate of Tables 5 and 6, on both graphs.
extends: _both.yaml

algorithms: [automata]
replicates: 100
parts:
  g1:
    instances: [g1_fitted, g1_grid]
    replicates: 300
    sweep: {learning_rate: [0.009, 0.007, 0.005, 0.003, 0.001, 0.0009, 0.0007, 0.0005, 0.0003]}
  g2:
    instances: [g2_fitted, g2_grid]
    replicates: 300
    sweep: {learning_rate: [0.09, 0.08, 0.07, 0.06, 0.05, 0.04, 0.03, 0.02, 0.01]}

tables:
  _points:
    steps:
      - &means
        group: [instance, algorithm, learning_rate, samples_per_edge, risk]
        compute:
          iterations: mean(iterations)
          samples: mean(samples)
          median_samples: median(samples)
          optimal_percent: percent(optimal == 1)
  _fitted:
    steps:
      - where: algorithm == 'automata' and instance in ['g1_fitted', 'g2_fitted']
      - *means

readings:
  - {label: moves must improve, set: {ties: stay_only}, replicates: 100}
  - {label: ties are never rewarded, set: {ties: strict}, replicates: 10, combine: false}
  - {label: staying draws an edge, set: {stay_draws: random_edge}, replicates: 100}
  - {label: rewards shrink blocked moves too, set: {update: full}, replicates: 100}
  - {label: stopping ignores blocked moves, set: {stop_on: scaled}, replicates: 100}
  - {label: last draw as the estimate, set: {estimate: last}, replicates: 100}
  - {label: overlaps count twice, set: {counting: per_facility}, replicates: 100}
  - {label: coverage along paths, set: {coverage: shortest_path}, replicates: 10, combine: false}
  - {label: untuned graphs, swap: {g1_fitted: g1_grid, g2_fitted: g2_grid}, replicates: 100}
