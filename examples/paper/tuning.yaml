# The paths that start with jobshop/ are under REPRO_DATA; see ../README.md.
problem:
  name: jobshop
  sense: minimise
  objective: makespan
  check: [python3, ../jobshop/check.py, "{instance}", "{solution}"]
known: jobshop/best_known.csv
instances: ["jobshop/la{02..05}"]
algorithms:
  - label: sampler
    command: [python3, sampler.py, "{instance}", "{solution}", "{seed}", "{noise}", "{samples}"]
    params: {noise: 0.01, samples: 30}
tune: {space: {noise: {from: 0.01, to: 10, log: true}}, budget: 60, confirm: 5}
