extends: _problem2.yaml
title: "Table 6: the genetic and the memetic algorithm on problem 2"
about: >-
  The paper prints no distances, and its totals and times are lost in our copy. So we place the nodes on a grid of
  our own, score the printed plans there, prove the optimum, and run both heuristics with the settings of Table 5.
errata:
  - >-
    In our copy the memetic algorithm's plan has seven of the eight sites of service 1, and its block for service 2
    appears twice. We inferred the number of its site 23.
  - >-
    Each plan overloads a server of service 3, whose capacity is 15.92. The genetic algorithm's has 16 at site 21,
    and the memetic algorithm's has 18 at site 7.

claims:
  - id: F4b
    claim: On problem 2, the memetic algorithm's plan is much better than the genetic algorithm's.
    source: Section 4
    test: We take "much" as half the gap to the optimum.
    note: The memetic runs take about 13 times the CPU time.
    from: _runs
    checks:
      - {name: the total, better: memetic, than: ga}
      - name: the ratio of the gaps to the optimum
        steps:
          - group: []
            compute: {ratio: mean(gap_percent where algorithm == 'memetic') / mean(gap_percent where algorithm == 'ga')}
        measured: ratio
        at_most: 0.5
  - id: F7
    claim: On problem 2, the memetic algorithm reaches a very good plan.
    source: Section 4
    test: We take "very good" as within 5% of the optimum, which the paper did not know.
    from: _runs
    steps: [{where: algorithm == 'memetic'}, {group: [], compute: {gap: mean(gap_percent)}}]
    checks: {name: the percentage below the optimum, measured: gap, at_most: 5}
  - id: F9
    claim: On problem 2, the genetic algorithm takes about 0.84 of the memetic algorithm's time.
    source: Section 4
    untestable: The ratio belongs to the authors' MATLAB programs, which we do not have. F8b compares ours.
  - id: F10
    claim: Lingo gives no answer to problem 2 in a reasonable time.
    source: Section 4 and Table 6
    untestable: We have neither Lingo, nor the model that it was given, nor the distances. F10b tries another method.
  - id: F11b
    claim: On problem 2, customers get their services at one site as far as possible.
    source: Section 4
    shown_in: table6
    untestable: >-
      The share depends on the distances, which are lost. On our grid, which is probably not the paper's, it is
      above half in one printed plan and below half in the other.
  - id: F12
    claim: The servers of different services share sites, as the model intends.
    source: Section 4, Tables 3 and 6
    test: We ask it of more than half of the servers in each printed plan.
    from: shared_sites
    checks: {name: the share of the servers, measured: sharing / servers, above: 0.5, at: [problem, method]}
  - id: F8b
    claim: On problem 2, the genetic algorithm is faster than the memetic algorithm.
    source: Section 4
    shown_in: heuristics
    test: The paper scores every chromosome and every neighbour, so we count those evaluations.
    steps: [where: part == 'paper']
    checks: {name: the evaluations, better: ga, than: memetic, measured: work, goal: smaller}
  - id: F10b
    claim: Branch and price proves the optimum of problem 2 on our grid, within 1000 search nodes.
    ours: true
    shown_in: [optimum, optimal_plan]
    steps: [where: part == 'optimum' and instance == 'p2_printed']
    checks: {name: the gap left unproven, measured: bound - objective, at_most: 0}
