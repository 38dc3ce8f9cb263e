extends: _paper.yaml
title: "Tables 1-2 and Figures 9-10: the two instances"
about: >-
  The paper's appendix, with the route that our reference solver finds on each instance.
errata:
  - The instances of "20 and 25 customers" have 19 and 24; the depot is counted.
  - Table 2 lists node 13 twice, with the same values.
  - >-
    In equation 2 the probability has to weight the whole cost of a failure, not only the cost from
    there on. Equation 3 has to include a demand of 0.
  - The recursion's boundary condition belongs to the last customer, and the objective is f_0(Q).
  - The letter b is both the cost of a failure and the automaton's penalty rate.

algorithms:
  - name: best
    params: {stages: 2e6}
    basis: stand-in
    note: The paper prints no route and no cost. Ours assume uniform demands and no fixed cost for a failure.

tables:
  table1:
    title: "Table 1: instance 1, capacity 203"
    from: instances.nodes
    steps:
      - where: instance == 'instance1'
      - select: [node, x, y, avg_demand, spread]
  table2:
    title: "Table 2: instance 2, capacity 150"
    from: instances.nodes
    steps:
      - where: instance == 'instance2'
      - select: [node, x, y, avg_demand, spread]
  costs:
    title: The routes found here
    steps:
      - join: instances
        on: [instance]
      - select: [instance, algorithm, customers, capacity, total_demand, known, objective]
    labels: {best: our reference solver, known: best known, objective: expected cost}
    digits: {known: 6, objective: 6}

figures:
  figure9: {kind: drawing, title: "Figure 9: instance 1", instances: [instance1]}
  figure10: {kind: drawing, title: "Figure 10: instance 2", instances: [instance2]}
  routes: {kind: drawing, title: The routes found here, solution: best}
