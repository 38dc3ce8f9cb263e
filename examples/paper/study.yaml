extends: tuning.yaml
title: Sampling schedules from a noisy rule
instances: ["jobshop/la{16..21}"]
replicates: 5
algorithms:
  - {extends: &tuned results/tuning-tune-sampler/tuned.yaml, label: ours}
  - {extends: *tuned, label: one sample, params: {samples: 1}}
  - {label: CP-SAT, command: [python3, cpsat.py, "{instance}", "{solution}", 0.01], replicates: 1}
import:
  - {file: jobshop/published.csv, algorithms: [spt], deterministic: [spt], note: From Corsini et al. (2024).}
labels: {gap: gap (%), spt: SPT}
tables:
  results:
    title: Makespans, and gaps to the best known
    steps:
      - {group: [instance, algorithm], total: all, compute: {best: min(objective), gap: value(mean(gap))}}
      - {pivot: algorithm, values: [best, gap]}
    digits: {gap: 1}
figures:
  compare_boxes: {title: Gaps of the methods that we ran, where: algorithm != 'spt'}
