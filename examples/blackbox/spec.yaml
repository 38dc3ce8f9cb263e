# It needs `pip install scipy cma`.
title: Differential evolution and CMA-ES over dimensions
problem: {name: functions, sense: minimise, settings: {dim: 2}, gap: absolute, tolerance: 1e-8}
instances: ["functions/*"]
known: known.csv
sweep: {dim: [2, 5]}
replicates: 3
algorithms:
  - &de
    label: DE
    command: [python3, optimise.py, "{method}", "{instance}", "{dim}", "{seed}"]
    params: {method: de}
    parse: {objective: 'value (\S+)', work: 'evaluations (\d+)'}
  - {<<: *de, label: CMA-ES, params: {method: cma}}
figures:
  progress: {kind: anytime, y: gap, log: [y], quantiles: [0.25, 0.75], x_label: evaluations}
