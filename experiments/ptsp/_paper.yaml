paper:
  id: ptsp
  title: The probabilistic travelling salesman problem
  citation: >-
    M. Alipour and M. R. Meybodi, "Solving the probabilistic traveling salesman problem by distributed
    learning automata" (in Persian; our copy shows no venue or year).
problem: ptsp
labels:
  dla: DLA
  radial-sort: Radial Sort
  random-best: Random Best
  best: our local search
