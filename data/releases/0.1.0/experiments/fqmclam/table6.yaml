extends: _paper.yaml
title: "Table 6: the genetic and the memetic algorithm on problem 2"
about: >-
  The paper's distances, totals and times are all lost, so the printed plans are scored on a stand-in grid, beside
  the proven optimum and 30 runs of each heuristic.

errata:
  - >-
    In our text the memetic algorithm's plan has seven of the eight sites of service 1, the number of one of them (23)
    is inferred, and its block for service 2 appears twice.
  - >-
    Each plan overloads a server of service 3, whose capacity is 15.92: the genetic algorithm's has 16 at site 21, and
    the memetic algorithm's has 18 at site 7.
  - On the stand-in grid, each plan has three assignments of service 1 that cover nobody.

instances: [p2_printed]
replicates: 30

parts:
  paper:                      # Table 5
    algorithms:
      - {name: memetic, params: {population: 1000}}
      - {name: ga, params: {population: 500, mutation_rate: 0.1}}
  equal:                      # a population of 1000 would need 371,000 evaluations for its first generation
    algorithms:
      - {name: memetic, params: {population: 100, evaluations: 50000}}
      - {name: ga, params: {population: 500, mutation_rate: 0.1, evaluations: 50000}}
  optimum:
    compare: false
    instances: [p2_printed, {name: p2_printed, label: p2_self_service, settings: {self_service: true}}]
    algorithms: [{name: exact, params: {node_limit: 1000}, replicates: 1}]

solutions:
  - {label: ga, file: ../../data/fqmclam/plans/table6_ga.json, instances: [p2_printed]}
  - {label: memetic, file: ../../data/fqmclam/plans/table6_ma.json, instances: [p2_printed]}

tables:
  optimum:
    title: The optimum, by branch and price
    caption: With self-service every server serves its own node, which is the most that a chromosome can reach.
    steps:
      - where: part == 'optimum'
      - select: [instance, {total: objective}, bound, proven_optimal, search_nodes, one_stop_share]
    digits: {total: 2, bound: 2, one_stop_share: 2}

  _optimum:
    from: optimum
    steps:
      - select: [instance, {optimum: total}]

  table6:
    title: "Table 6: the printed plans, scored on the stand-in grid"
    caption: Both are infeasible as we read them; see the errata.
    from: solutions
    steps:
      - {join: _optimum, on: [instance]}
      - select: [{method: solution}, coverage_1, coverage_2, coverage_3, {total: objective},
                 {gap_percent: 100 * (1 - objective / optimum)}, one_stop_share, feasible]
    labels: &labels {gap_percent: gap %, one_stop_share: one stop}
    digits: {coverage_1: 1, coverage_2: 1, coverage_3: 1, total: 1, gap_percent: 1, one_stop_share: 2}

  _runs:
    steps:
      - where: part in ['paper', 'equal']
      - {join: _optimum, on: [instance]}
      - derive: {gap_percent: 100 * (1 - objective / optimum)}

  heuristics:
    title: 30 runs on problem 2, under the paper's stopping rule and at equal evaluations
    from: _runs
    steps:
      - group: [part, algorithm]
        compute:
          total: mean(objective)
          worst: min(objective)
          best: max(objective)
          gap_percent: value(mean(gap_percent))
          evaluations: value(mean(work))
          one_stop_share: value(mean(one_stop_share))
    labels: *labels
    digits: {total: 0, worst: 0, best: 0, gap_percent: 1, evaluations: 0, one_stop_share: 2}

figures:
  totals:
    title: Totals of 30 runs on problem 2
    kind: boxes
    from: _runs
    x: algorithm
    y: objective
    panels: part
    reference: optimum
    shared_y: true
    labels: {paper: "the paper's stopping rule", equal: "50,000 evaluations each", objective: total}

  optimal_plan:
    title: The optimal plan of problem 2
    kind: drawing
    instances: [p2_printed]
    solution: exact

claims:
  - id: F4b
    claim: The memetic algorithm finds better plans than the genetic algorithm on problem 2.
    note: Under the paper's stopping rule, which gives it many times the evaluations.
    steps: &paper
      - where: part == 'paper'
    checks:
      - {better: memetic, than: [ga]}

  - id: F7
    claim: The memetic algorithm reaches a very good plan on problem 2.
    note: We take "very good" as within 5% of the optimum, in the best of 30 runs.
    from: _runs
    steps:
      - where: part == 'paper' and algorithm == 'memetic'
      - {group: [], compute: {least_gap_percent: min(gap_percent)}}
    checks:
      - {measured: least_gap_percent, at_most: 5}

  - id: F8b
    claim: The genetic algorithm is faster than the memetic algorithm on problem 2.
    note: Judged on evaluations, since the printed times are lost.
    steps: *paper
    checks:
      - {better: ga, than: [memetic], measured: work, goal: smaller}

  - id: F9
    claim: The genetic algorithm takes about 0.84 of the memetic algorithm's time on problem 2.
    note: >-
      Judged on chromosomes bred, as if local search were free. Any time that it takes would lower the ratio further.
    steps:
      - where: part == 'paper'
      - select: [algorithm, replicate, chromosomes]
      - {pivot: algorithm, values: chromosomes}
      - {group: [], compute: {ratio: mean(ga / memetic)}}
    checks:
      - {measured: ratio, published: 0.84, at_least: 0.835}

  - id: F10
    claim: Problem 2 is beyond the reach of exact solving.
    note: Tested by branch and price, within 1000 nodes. Lingo itself is not tested.
    steps:
      - where: part == 'optimum' and instance == 'p2_printed'
    checks:
      - {name: gap left unproven, measured: bound - objective, above: 0}

  - id: F11b
    claim: On problem 2, nodes get their services at a single site.
    note: We ask it of four in five of the nodes that get several services, in each printed plan and in the optimum.
    from: table6
    checks:
      - {measured: one_stop_share, at_least: 0.8, at: [method]}
      - name: one-stop share of the optimum
        from: optimum
        steps:
          - where: instance == 'p2_printed'
        measured: one_stop_share
        at_least: 0.8

readings:
  - {set: {repair: [smallest, weighted]}, replicates: 8}
  - {set: {mutation_rate: 0.3}, replicates: 8}
  - {label: "memetic population: 100", set: {memetic.population: 100}}
  - {set: {patience: 50}, replicates: 5}
  - {set: {memetic.local_search: optimum}, replicates: 5}
  - {set: {random_rows: in_reach}, replicates: 8}
  - {set: {zero_links: false}, replicates: 8}
  - {set: {queue_bound: upper}, replicates: 8}
  - {label: grid 4 wide, swap: {p2_printed: p2_width_4}, replicates: 8}
  - {label: grid 6 wide, swap: {p2_printed: p2_width_6}, replicates: 8}
