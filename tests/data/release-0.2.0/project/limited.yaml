title: Runs under a time limit
problem: ptsp
instances: [cities.csv]
settings: {p: 0.5}
algorithms:
  - {name: radial-sort, replicates: 1}
  - {name: random-best, label: random, params: {max_tours: 1000000000}}
time_limit: 0.02
replicates: 2
tables:
  times: {steps: [{group: [algorithm], compute: {seconds: value(mean(seconds))}}]}
