# The runs, tables, figures and readings of table6.yaml.
extends: _heuristics.yaml
instances: [p2_printed]
parts:
  paper:                      # Table 5
    algorithms:
      - {name: memetic, params: {population: 1000}}
      - {name: ga, params: {population: 500, mutation_rate: 0.1}}
  optimum:
    compare: false
    instances: [p2_printed, {name: p2_printed, label: p2_self_service, settings: {self_service: true}}]
    algorithms: [{name: exact, params: {node_limit: 1000}, replicates: 1}]

published: {sites: ../../data/fqmclam/sites.csv}
solutions:
  - {label: ga, file: ../../data/fqmclam/plans/table6_ga.json, instances: [p2_printed]}
  - {label: memetic, file: ../../data/fqmclam/plans/table6_ma.json, instances: [p2_printed]}

tables:
  table6:
    title: "Table 6: the printed plans, scored on our grid"
    caption: In our copy each plan overloads one server, and the memetic one lacks a site. The errata give the details.
    from: solutions
    steps:
      - {join: _optimum, on: [instance]}
      - select: [{method: solution}, coverage_1, coverage_2, coverage_3, {total: objective},
                 {gap_percent: 100 * (1 - objective / optimum)}, one_stop_share, feasible]
    digits: {coverage_1: 1, coverage_2: 1, coverage_3: 1, total: 1, gap_percent: 1, one_stop_share: 2}
  optimum:
    title: The optimum on our grid, by branch and price
    caption: With self-service every server serves its own node, as in every chromosome.
    steps:
      - where: part == 'optimum'
      - select: [instance, {total: objective}, bound, proven_optimal, search_nodes, one_stop_share]
    digits: {total: 2, bound: 2, one_stop_share: 2}
  shared_sites:
    title: Servers that share their site with another service, in the printed plans
    from: sites
    steps:
      - {derive: {services: count()}, by: [problem, method, site]}
      - {group: [problem, method], compute: {servers: count(), sharing: count(services > 1)}}

figures:
  totals:
    title: Totals on problem 2, under the paper's stopping rule
    kind: boxes
    from: _runs
    steps: [{derive: {method: algorithm}}, {join: table6, on: [method], prefix: plan_}]
    x: algorithm
    y: objective
    published: plan_total
    reference: optimum
    labels: {optimum: proven optimum, measured: our runs, published: "the paper's plan, scored on our grid"}
  optimal_plan: {title: The optimal plan of problem 2 on our grid, kind: drawing, instances: [p2_printed], solution: exact}

# Each reading has 10 replicates. The three that would multiply the cost of a combination run only alone.
readings:
  - {label: repair as printed, set: {repair: smallest}, replicates: 10}
  - {label: repair weighs coverage, set: {repair: weighted}, replicates: 10}
  - {label: mutation rate 0.3, set: {mutation_rate: 0.3}, replicates: 10}
  - {label: memetic population 100, set: {memetic.population: 100}, replicates: 10}
  - {label: random rows stay in reach, set: {random_rows: in_reach}, replicates: 10}
  - {label: links out of reach are dropped, set: {zero_links: false}, replicates: 10}
  - {label: stop after 50 idle generations, set: {patience: 50}, replicates: 10, combine: false}
  - {label: search to a local optimum, set: {memetic.local_search: optimum}, replicates: 10, combine: false}
  - {label: looser bound on the queue, set: {queue_bound: upper}, replicates: 10, combine: false}
  - {label: grid 4 wide, swap: {p2_printed: p2_width_4}, replicates: 10}
  - {label: grid 6 wide, swap: {p2_printed: p2_width_6}, replicates: 10}
combinations: {at_most: 8}
