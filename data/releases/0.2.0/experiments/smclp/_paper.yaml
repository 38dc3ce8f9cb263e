paper:
  id: smclp
  title: Maximal covering with stochastic edge lengths
  about: >-
    Facilities must cover a network whose edge lengths can only be sampled. The paper places them with
    learning automata, and compares the samples drawn with those of standard sampling.
  citation: >-
    M. Ghavipour and M. R. Meybodi, "Solving the maximal covering location problem with learning
    automata when node distances are stochastic" (in Persian; our copy shows no venue or year).
problem: smclp

labels:
  instance: graph
  g1_fitted: fitted graph for G1
  g2_fitted: fitted graph for G2
  g1_grid: untuned grid for G1
  g2_grid: untuned grid for G2
  automata: learning automata
  uniform: uniform sampling
  optimal_percent: optimal (%)
  optimal_edge_samples: on optimal edges
  lowest_tenth: 1st decile
  highest_tenth: 9th decile
