paper:
  id: ptsp
  title: The probabilistic travelling salesman problem
  about: >-
    One tour is planned for cities that each need a visit only with a probability p. The paper builds it with
    distributed learning automata (DLA), and compares them with two simple methods, Radial Sort and Random Best.
  citation: >-
    M. Alipour and M. R. Meybodi, "Solving the probabilistic traveling salesman problem by distributed
    learning automata" (in Persian; our copy shows no venue or year).
problem: ptsp
labels:
  dla: DLA
  radial-sort: Radial Sort
  random-best: Random Best
  best: our local search
