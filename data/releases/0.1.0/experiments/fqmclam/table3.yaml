extends: _paper.yaml
title: "Table 3: Lingo, the genetic and the memetic algorithm on problem 1"
about: >-
  The three printed plans scored again, the proven optimum, and 30 runs of each heuristic, first under the paper's
  stopping rule and then at equal evaluations.

errata:
  - >-
    Lingo's printed totals need a population of 770 at node 16, where Table 1 has 570. The same change gives the
    co-location term that the genetic algorithm's totals imply.
  - >-
    The plans of Lingo and the memetic algorithm load site 5 of service 1 with 24, above the 23.94 that equation 10
    allows.
  - >-
    No populations give the genetic algorithm's three printed values. Its plan forces total = 2 (Z1 + Z2) - a12,
    which is 33696 and not 33654.
  - >-
    In our text the memetic algorithm's values repeat the genetic algorithm's, and the columns of sites and of nodes
    run in opposite orders. Which plan is whose is our inference.
  - Lingo's plan is not optimal under either reading of the data.
  - >-
    Repair is said to drop the node of least rate per person, which is a server's most valuable one, and its ratio
    shows alpha for the population a. Step 5 says to repeat step 2, which would rebuild the population.

instances: [p1_recovered]
replicates: 30

parts:
  paper:                      # Table 2
    algorithms:
      - {name: memetic, params: {population: 100}}
      - {name: ga, params: {population: 500}}
  equal:                      # about what the memetic algorithm spends under the paper's stopping rule
    algorithms:
      - {name: memetic, params: {population: 100, evaluations: 140000}}
      - {name: ga, params: {population: 500, evaluations: 140000}}
  optimum:
    compare: false
    instances:
      - p1_printed
      - p1_recovered
      - {name: p1_printed, label: p1_printed_self_service, settings: {self_service: true}}
      - {name: p1_recovered, label: p1_recovered_self_service, settings: {self_service: true}}
    algorithms: [{name: exact, params: {start_moves: 1000}, replicates: 1}]

published:
  printed: ../../data/fqmclam/table3_objectives.csv

solutions:
  - {label: lingo, file: ../../data/fqmclam/plans/table3_lingo.json, instances: [p1_printed, p1_recovered]}
  - {label: ga, file: ../../data/fqmclam/plans/table3_ga.json, instances: [p1_printed, p1_recovered]}
  - {label: memetic, file: ../../data/fqmclam/plans/table3_ma.json, instances: [p1_printed, p1_recovered]}

tables:
  _printed:
    from: printed
    steps:
      - derive: {method: "if(method == 'ma', 'memetic', method)"}

  _plans:
    from: solutions
    steps:
      - derive: {method: solution, total: objective}
      - {join: _printed, on: [method], prefix: published_}

  table3:
    title: "Table 3: the printed plans, scored again"
    caption: The memetic algorithm's printed values are lost.
    from: _plans
    steps:
      - select: [instance, method, published_coverage_1, coverage_1, published_coverage_2, coverage_2,
                 published_total, total, feasible]
    digits: {coverage_1: 1, coverage_2: 1, total: 1}

  optimum:
    title: The optimum, which Lingo's 36525 is not
    caption: With self-service every server serves its own node, which is the most that a chromosome can reach.
    steps:
      - where: part == 'optimum'
      - select: [instance, coverage_1, coverage_2, {total: objective}, proven_optimal, one_stop_share]
    digits: {coverage_1: 1, coverage_2: 1, total: 2, one_stop_share: 2}

  _optimum:
    from: optimum
    steps:
      - where: instance in ['p1_printed', 'p1_recovered']
      - select: [instance, {optimum: total}]

  _lingo:
    from: _printed
    steps:
      - where: method == 'lingo'
      - select: [{lingo: total}]

  _runs:
    steps:
      - where: part != 'optimum'
      - {join: _optimum, on: [instance]}
      - {join: _lingo, on: []}
      - derive: {gap_to_lingo: 100 * (1 - objective / lingo), gap_percent: 100 * (1 - objective / optimum)}

  heuristics:
    title: 30 runs on p1_recovered, under the paper's stopping rule and at equal evaluations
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
    labels: {gap_percent: gap %, one_stop_share: one stop}
    digits: {total: 0, worst: 0, best: 0, gap_percent: 1, evaluations: 0, one_stop_share: 2}

figures:
  totals:
    title: Totals of 30 runs on problem 1
    kind: boxes
    from: _runs
    x: algorithm
    y: objective
    panels: part
    reference: optimum
    shared_y: true
    labels: {paper: "the paper's stopping rule", equal: "140,000 evaluations each", objective: total}

  anytime:
    title: Best total against evaluations on problem 1
    kind: anytime
    steps:
      - where: part == 'equal' and work >= 100 and work <= 150000

  lingo_plan:
    title: Lingo's printed plan
    kind: drawing
    instances: [p1_recovered]
    solution: lingo

claims:
  - id: F1a
    claim: Lingo's plan covers 7303 people with service 1.
    from: table3
    steps:
      - where: method == 'lingo' and instance == 'p1_printed'
    checks:
      - {measured: coverage_1, published: published_coverage_1, within: 0.5}

  - id: F1b
    claim: Lingo's plan is feasible, covers 10959 people with service 2, and totals 36525.
    note: On the data as printed, the plan scores 200 and 400 less and overloads one server.
    from: table3
    steps:
      - where: method == 'lingo' and instance == 'p1_recovered'
    checks:
      - {measured: total, published: published_total, within: 0.5}
      - {measured: coverage_2, published: published_coverage_2, within: 0.5}
      - {name: feasible, measured: "if(feasible, 1, 0)", at_least: 1}

  - id: F2
    claim: The genetic algorithm's plan scores 6477, 10623 and 33654.
    from: table3
    steps:
      - where: method == 'ga'
    checks:
      - {measured: total, published: published_total, within: 0.5, at: [instance]}
      - {measured: coverage_1, published: published_coverage_1, within: 0.5, at: [instance]}
      - {measured: coverage_2, published: published_coverage_2, within: 0.5, at: [instance]}

  - id: F3
    claim: Lingo's total is the optimum, as its use as the yardstick implies.
    from: _optimum
    steps:
      - {join: _lingo, on: []}
    checks:
      - {measured: optimum, published: lingo, within: 0.5, at: [instance]}

  - id: F4a
    claim: The memetic algorithm finds better plans than the genetic algorithm on problem 1.
    note: Under the paper's stopping rule, which gives it many times the evaluations.
    steps:
      - where: part == 'paper'
    checks:
      - {better: memetic, than: [ga]}

  - id: F5
    claim: The memetic algorithm comes much nearer to Lingo than the genetic algorithm does.
    note: We take "much" as less than half the gap between the printed plans, and ask the runs to agree in direction.
    from: _runs
    steps:
      - where: part == 'paper'
    checks:
      - name: ratio of the printed plans' gaps
        from: table3
        steps:
          - where: instance == 'p1_recovered'
          - {join: _lingo, on: []}
          - derive: {gap: lingo - total}
          - group: []
            compute: {ratio: only(gap where method == 'memetic') / only(gap where method == 'ga')}
        measured: ratio
        below: 0.5
      - {better: memetic, than: [ga], measured: abs(gap_to_lingo), goal: smaller}

  - id: F6
    claim: The printed plans are within the range of what each heuristic finds in 30 runs.
    note: The memetic algorithm's printed total is lost, so its plan's score stands for it.
    from: heuristics
    steps:
      - where: part == 'paper'
      - derive: {method: algorithm, instance: "'p1_recovered'"}
      - {join: table3, on: [instance, method], prefix: plan_}
      - derive: {printed: "coalesce(plan_published_total, plan_total)"}
    checks:
      - {measured: best, at_least: printed, at: [algorithm]}
      - {measured: worst, at_most: printed, at: [algorithm]}

  - id: F8a
    claim: The genetic algorithm is faster than the memetic algorithm on problem 1.
    note: Judged on evaluations, since the memetic algorithm's printed time is lost.
    steps:
      - where: part == 'paper'
    checks:
      - {better: ga, than: [memetic], measured: work, goal: smaller}

  - id: F11a
    claim: On problem 1, nodes get their services at a single site.
    note: We ask it of four in five of the nodes that get several services, in each printed plan and in the optimum.
    from: _plans
    steps:
      - where: instance == 'p1_recovered'
    checks:
      - {measured: one_stop_share, at_least: 0.8, at: [method]}
      - name: one-stop share of the optimum
        from: optimum
        steps:
          - where: instance == 'p1_recovered'
        measured: one_stop_share
        at_least: 0.8

readings:
  - set: {repair: [smallest, weighted]}
  - set: {mutation_rate: 0.3}
  - {label: "memetic population: 1000", set: {memetic.population: 1000}}
  - set: {patience: 50}
  - {label: equal evaluations, set: {evaluations: 140000}}
  - set: {memetic.local_search: optimum}
  - set: {memetic.search_elite: true}
  - set: {memetic.neighbours: repair}
  - set: {random_rows: in_reach}
  - set: {zero_links: false}
  - set: {contested: nearest}
  - set: {children: discard}
  - {label: data as printed, swap: {p1_recovered: p1_printed}}
  - {seed: 2}
