# The two highlighted rows of Tables 5 and 6, on 200 random graphs each.
extends: _both.yaml

algorithms: [automata, uniform]
replicates: 100
parts:
  G1: {instances: ["g1_member_{1..200}"], sweep: {learning_rate: [0.009], samples_per_edge: [23]}}
  G2: {instances: ["g2_member_{1..200}"], sweep: {learning_rate: [0.01], samples_per_edge: [19]}}

tables:
  members:
    title: Each random graph
    steps:
      - group: [part, algorithm, instance]
        compute:
          optimal_percent: percent(optimal == 1)
          samples: mean(samples)
          misses: count(optimal == 0)
          trapped: count(trapped == 1)
    print: false

# The claims concern a mean over 200 graphs, for which 10 runs on each are enough.
readings:
  - {label: moves must improve, set: {ties: stay_only}, replicates: 10}
  - {label: ties are never rewarded, set: {ties: strict}, replicates: 10, combine: false}
  - {label: staying draws an edge, set: {stay_draws: random_edge}, replicates: 10}
  - {label: rewards shrink blocked moves too, set: {update: full}, replicates: 10}
  - {label: stopping ignores blocked moves, set: {stop_on: scaled}, replicates: 10}
  - {label: last draw as the estimate, set: {estimate: last}, replicates: 10}
  - {label: overlaps count twice, set: {counting: per_facility}, replicates: 10}
  - {label: coverage along paths, set: {coverage: shortest_path}, replicates: 10, combine: false}
  - label: whole weights
    swap: {"g1_member_{1..200}": "g1_integer_{1..200}", "g2_member_{1..200}": "g2_integer_{1..200}"}
    replicates: 10
