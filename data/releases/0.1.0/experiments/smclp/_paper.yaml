paper:
  id: smclp
  title: Maximal covering with stochastic edge lengths
  citation: >-
    M. Ghavipour and M. R. Meybodi, "Solving the maximal covering location problem with learning
    automata when node distances are stochastic" (in Persian; our copy shows no venue or year).
problem: smclp
