extends: _paper.yaml
title: "Tables 1-2 and Figures 1-2: the graphs G1 and G2"
about: >-
  The paper prints each edge's length distribution. Its pictures of the graphs are lost and it never
  gives the node weights, so the figures show our stand-ins, each with its optimum for two facilities
  and a radius of 14.
errata:
  - The longest length of G1's e2 is 21, while its twin in G2, e3, has 24. Both are kept; either way the edge is within the radius.
  - One edge lists its lengths as 4, 19, 15 in both tables, the only ones out of order. They are kept as printed.
  - The reference numbers of our copy are scrambled. The graphs, cited as [21], are Hutson and Shier's.

instances: [g1_fitted, g1_grid, g2_fitted, g2_grid]
algorithms: [exact]

published:
  g1: ../../data/smclp/table1.csv
  g2: ../../data/smclp/table2.csv

tables:
  table1:
    title: "Table 1: the edge lengths of G1"
    from: g1
    steps: &moments
      - derive:
          mean: prob_1 * length_1 + prob_2 * length_2 + prob_3 * length_3
          variance: prob_1 * length_1^2 + prob_2 * length_2^2 + prob_3 * length_3^2 - mean^2
          within_radius: mean <= 14
    digits: {mean: 2, variance: 2}
  table2:
    title: "Table 2: the edge lengths of G2"
    from: g2
    steps: *moments
    digits: {mean: 2, variance: 2}
  stand_ins:
    title: The stand-ins
    caption: A trap is a placement from which every way to an optimum has a move that loses weight.
    from: instances
    steps:
      - select: [instance, nodes, edges, short_edges, total_weight, {optimum: known}, traps]

figures:
  figure1:
    title: "Figure 1: stand-ins for G1, with their optima"
    kind: drawing
    instances: [g1_fitted, g1_grid]
    solution: exact
  figure2:
    title: "Figure 2: stand-ins for G2, with their optima"
    kind: drawing
    instances: [g2_fitted, g2_grid]
    solution: exact
