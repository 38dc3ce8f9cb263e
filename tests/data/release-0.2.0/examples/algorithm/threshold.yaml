title: Threshold accepting against plain descent
problem: vrpsd
instances: [instance2]
algorithms:
  - threshold
  - {name: threshold, label: descent, params: {tolerance: 0}}
replicates: 5
