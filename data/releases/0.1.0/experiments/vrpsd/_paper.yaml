paper:
  id: vrpsd
  title: Vehicle routing with stochastic demands
  citation: >-
    A. Ghorbani and M. R. Meybodi, "Utilizing Distributed Learning Automata to Solve Vehicle Routing
    Problem with Stochastic Demands" (in Persian; our copy shows no venue or year).
problem: vrpsd
instances: [instance1, instance2]
