title: A Taguchi design
problem: ptsp
instances: [cities.csv]
settings: {p: 0.5}
algorithms: [dla]
replicates: 2
taguchi:
  factors: {beta: [1, 8], max_tours: [2, 20], learning_rate: [0.001, 0.1]}
  confirm: 3
