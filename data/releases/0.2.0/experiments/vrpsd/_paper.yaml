paper:
  id: vrpsd
  title: Vehicle routing with stochastic demands
  about: >-
    A vehicle learns each customer's demand only when it arrives. The paper plans its route with six variants
    of learning automata, alg1 to alg6, and compares them with three other heuristics.
  citation: >-
    A. Ghorbani and M. R. Meybodi, "Utilizing Distributed Learning Automata to Solve Vehicle Routing
    Problem with Stochastic Demands" (in Persian; our copy shows no venue or year).
problem: vrpsd
instances: [instance1, instance2]

labels:
  instance1: instance 1
  instance2: instance 2
  alg1: alg1 (orOpt, mean)
  alg2: alg2 (orOptTSP, mean)
  alg3: alg3 (no search, mean)
  alg4: alg4 (no search, best)
  alg5: alg5 (orOptTSP, best)
  alg6: alg6 (orOpt, best)
  fr: our restarts (FR)
  ts: our tabu search (TS)
  acs: our ant colony (ACS)
  avg_demand: mean demand
  after_10000: 1e4 stages
  after_100000: 1e5 stages
  after_1000000: 1e6 stages
  after_3000000: 3e6 stages
