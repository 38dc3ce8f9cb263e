# The runs, tables, figures and readings of table3.yaml.
extends: _heuristics.yaml
instances: [p1_recovered]
parts:
  paper:                      # Table 2
    algorithms: [{name: memetic, params: {population: 100}}, {name: ga, params: {population: 500}}]
  optimum:
    compare: false
    instances:
      - p1_printed
      - p1_recovered
      - {name: p1_printed, label: p1_printed_self_service, settings: {self_service: true}}
      - {name: p1_recovered, label: p1_recovered_self_service, settings: {self_service: true}}
    algorithms: [{name: exact, params: {start_moves: 1000}, replicates: 1}]

published: {printed: ../../data/fqmclam/table3_objectives.csv}
solutions:
  - {label: lingo, file: ../../data/fqmclam/plans/table3_lingo.json, instances: [p1_printed, p1_recovered]}
  - {label: ga, file: ../../data/fqmclam/plans/table3_ga.json, instances: [p1_printed, p1_recovered]}
  - {label: memetic, file: ../../data/fqmclam/plans/table3_ma.json, instances: [p1_printed, p1_recovered]}

tables:
  _printed:
    from: printed
    steps: [derive: {method: "if(method == 'ma', 'memetic', method)"}]
  table3:
    title: "Table 3: the printed plans, scored again"
    caption: The memetic algorithm's printed values are lost in our copy.
    from: solutions
    steps:
      - select: [instance, {method: solution}, coverage_1, coverage_2, {total: objective}, feasible]
      - {beside: _printed, on: [method]}
    digits: {coverage_1: 1, coverage_2: 1, total: 1}
  _plans:                     # the printed total or, where that is lost, the score of the printed plan
    from: table3
    steps:
      - derive: {plan_total: "coalesce(published_total, total)", lingo: only(published_total where method == 'lingo')}
      - select: [instance, {algorithm: method}, plan_total, lingo, {below_lingo: 100 * (1 - plan_total / lingo)}]
  _runs_and_plans:
    from: _runs
    steps:
      - {join: _plans, on: [instance, algorithm]}
      - derive: {gap_to_lingo: 100 * (1 - objective / lingo)}
  optimum:
    title: The proven optimum of problem 1
    caption: With self-service every server serves its own node, as in every chromosome.
    steps:
      - where: part == 'optimum'
      - select: [instance, coverage_1, coverage_2, {total: objective}, proven_optimal, one_stop_share]
    digits: {coverage_1: 1, coverage_2: 1, total: 2, one_stop_share: 2}

figures:
  totals:
    title: Totals on problem 1, under the paper's stopping rule
    kind: boxes
    from: _runs_and_plans
    x: algorithm
    y: objective
    published: plan_total
    reference: [optimum, lingo]
    labels: {optimum: proven optimum, lingo: Lingo's printed total, measured: our runs, published: the paper's plan}
    caption: The memetic total is lost, so its diamond is our score of the printed plan.
  anytime:
    title: Best total on problem 1, under the paper's stopping rule
    kind: anytime
    from: curves
    steps:
      - where: part == 'paper' and work >= 100
      - {join: _plans, on: [instance, algorithm]}
    reference: [best_known, plan_total]
    labels: {plan_total: the paper's plan, best: best total}
    caption: In our code, a genetic evaluation takes about 20 times the CPU time of a memetic one.
  lingo_plan: {title: Lingo's printed plan, kind: drawing, instances: [p1_recovered], solution: lingo}

readings:
  - {label: repair as printed, set: {repair: smallest}}
  - {label: repair weighs coverage, set: {repair: weighted}}
  - {label: mutation rate 0.3, set: {mutation_rate: 0.3}}
  - {label: memetic population 1000, set: {memetic.population: 1000}}
  - {label: stop after 50 idle generations, set: {patience: 50}}
  - {label: search to a local optimum, set: {memetic.local_search: optimum}}
  - {label: survivors are searched too, set: {memetic.search_elite: true}}
  - {label: neighbours are repaired, set: {memetic.neighbours: repair}}
  - {label: random rows stay in reach, set: {random_rows: in_reach}}
  - {label: links out of reach are dropped, set: {zero_links: false}}
  - {label: the nearest site wins a node, set: {contested: nearest}}
  - {label: overloaded children are discarded, set: {children: discard}}
  - {label: data as printed, swap: {p1_recovered: p1_printed}}
combinations: {at_most: 8, replicates: 10}
