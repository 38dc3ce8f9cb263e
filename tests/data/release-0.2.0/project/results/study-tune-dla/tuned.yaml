# A search of 20 runs on cities and portgen-12-2 chose beta=8, max_tours=160.
# On fresh seeds and held-out instances, dla-tuned shows no detectable difference from dla on portgen-12-1. The mean gap of dla-tuned is 0.0318% against 0.191% (permutation test, p = 0.0919). With 95% confidence, the difference is between -0.71 and 0.0779 percentage points. On average, dla-tuned did 4 times as much work as dla.
# No gain is confirmed, so there is no reason to prefer the tuned values.
problem: ptsp
algorithms:
  - label: dla-tuned
    name: dla
    params: {max_tours: 160, beta: 8}
