paper:
  id: vrpsd
  title: Vehicle routing with stochastic demands
  about: >-
    A vehicle learns each customer's demand only when it arrives. The paper plans its route with six variants
    of learning automata, alg1 to alg6, and compares them with three other heuristics.
  citation: >-
    A. Ghorbani and M. R. Meybodi, "Utilizing Distributed Learning Automata to Solve Vehicle Routing
    Problem with Stochastic Demands" (in Persian; our copy shows no venue or year).
  summary: >-
    Our version of the main algorithm beats our restarts and tabu search, but not our ant colony. Two other
    claims, on weaker variants and on the threshold, also fail here. The paper only names its baselines, so
    nearly every verdict depends on settings that we supplied.
  open_choices:
    a failure costs 10: The model has a fixed cost for running out of goods. The paper gives no value, and we use 0.
    learning rate 0.01: The paper gives no learning rate. We use 0.1, which suits alg1.
    learning rate 0.2: The paper gives no learning rate. We use 0.1, which suits alg1.
    stop at probability 0.9: The paper also stops a run when the probability of a tour passes a level.
    strings also move backwards: >-
      The paper's equations move a string of customers only forwards, but its text does not rule out the other
      way.
    orOpt tries one move: The paper does not say what the local search does when its estimate of a move is wrong.
    orOpt trusts its estimate: The paper does not say that the local search checks its estimate of a move.
    runs of 1e5 stages: The paper does not say how long its runs are. These are 30 times shorter than ours.
    1e5 stages at learning rate 0.01: This joins the short runs with slow learning.
    FR inserts in random order: The paper only names its restart method.
    ants deposit 1000: >-
      The paper only names its ant colony. This one lays far less pheromone than ours, which deposits 1e7.
    learning rate 0.2 and deposit 1000: This joins two of the other choices.
    learning off (a control): This is no reading of the paper. It shows whether the automata's learning matters.
    rounded distances: The paper prints coordinates, and does not say whether it rounds the distances.
    about equal CPU time: The paper plots against time, while we give each method the same work.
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
