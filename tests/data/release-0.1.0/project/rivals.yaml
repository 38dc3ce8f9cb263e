title: The baselines of a comparison
problem: ptsp
instances: [cities.csv, portgen-12-1]
settings: {p: 0.5}
algorithms:
  - {name: radial-sort, replicates: 1}
  - {name: random-best, label: random, params: {max_tours: 2}}
replicates: 5
