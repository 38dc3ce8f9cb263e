# A search of 20 runs on cities and portgen-12-2 chose beta=8, max_tours=160.
# On fresh seeds and held-out instances, dla-tuned shows no detectable difference from dla on portgen-12-1 (Mann-Whitney p = 0.0894; mean gap 0.0318% against 0.191%; 4 times the work).
# No gain is confirmed, so there is no reason to prefer the tuned values.
problem: ptsp
algorithms:
  - label: dla-tuned
    name: dla
    params: {max_tours: 160, beta: 8}
