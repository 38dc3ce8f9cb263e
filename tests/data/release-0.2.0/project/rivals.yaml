title: The baselines of a comparison
problem: ptsp
instances:
  - cities.csv
  - {name: portgen-12-1, label: "twelve (first), random", basis: stand-in, note: It stands for a lost instance.}
sweep: {p: [0.5, 0.9]}
algorithms:
  - {name: radial-sort, replicates: 1}
  - {name: random-best, label: random, params: {max_tours: 2}}
replicates: 5
labels: {cities: ten cities}
tables:
  means:
    steps:
      - {group: [instance, p, algorithm], compute: {cost: value(mean(objective))}}
      - {pivot: algorithm, values: cost}
