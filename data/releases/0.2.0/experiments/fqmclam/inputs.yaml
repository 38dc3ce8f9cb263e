extends: _paper.yaml
title: "Tables 1, 2, 4 and 5: the two problems and the algorithms' settings"
about: >-
  The paper's inputs, with what follows from them: the queue bound B of equation 10 and the capacity, which is the
  greatest arrival rate that one server may be given. The coordinates are ours.

errata:
  - Equation 7 shows the index of its root as b + tau. It is b + 2, and mu stands outside the root.
  - Equations 4 and 5 are called equivalent, but agree only for one particular time limit.
  - The maximum in the co-location term has no index (it is over sites), and the membership function leaves out d = u.
  - >-
    In Table 1, node 1's rate for service 1 is (2, 6, 8), while every other triple has the form (m - 2, m, m + 2).
    In Tables 1 and 4 the decimal points of the distances s and u show as commas.
  - >-
    The argument for NP-hardness reduces in the opposite direction. Its conclusion is right, since the problem
    contains the knapsack problem.
  - Repair is said to drop the node of least rate per person, which is a server's most valuable one.
  - The repair ratio shows alpha for the population a. Step 5 repeats step 2, which would rebuild the population.
  - The introduction swaps references 12 and 13.

instances: [p1_printed, p2_printed]

published:
  parameters: ../../data/fqmclam/parameters.csv

tables:
  table1:
    title: "Table 1: the nodes of problem 1"
    from: instances.nodes
    steps:
      - where: instance == 'p1_printed'
      - select: [node, x, y, population, f1_m, f2_m]

  table1_services:
    title: "Table 1: the services of problem 1, with their capacities"
    from: instances.services
    steps:
      - where: instance == 'p1_printed'
      - &services {select: [service, servers, mu_m, alpha, b_m, b_o, s, u, b, capacity, demand]}
    labels: &labels {mu_m: service rate, b: queue bound B, demand: total demand}
    digits: &digits {capacity: 3}

  table2:
    title: "Table 2: settings for problem 1"
    from: parameters
    steps:
      - where: problem == 1
      - &settings {select: [algorithm, population, crossover_rate, mutation_rate]}

  table4:
    title: "Table 4: the nodes of problem 2"
    from: instances.nodes
    steps:
      - where: instance == 'p2_printed'
      - select: [node, x, y, population, f1_m, f2_m, f3_m]

  table4_services:
    title: "Table 4: the services of problem 2, with their capacities"
    from: instances.services
    steps:
      - where: instance == 'p2_printed'
      - *services
    labels: *labels
    digits: *digits

  table5_settings:
    title: "Table 5: settings for problem 2"
    from: parameters
    steps:
      - where: problem == 2
      - *settings
