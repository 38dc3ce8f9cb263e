extends: _problem1.yaml
title: "Table 3: Lingo, the genetic and the memetic algorithm on problem 1"
about: We score the three printed plans again, prove the optimum, and run both heuristics with the settings of Table 2.
errata:
  - Lingo's printed values fit a population of 770 at node 16. Our copy of Table 1 has 570.
  - The plans of Lingo and the memetic algorithm load site 5 of service 1 with 24. Equation 10 allows 23.94.
  - >-
    Table 1's populations do not give the genetic algorithm's three printed values. Populations of 810, 546, 762 and
    770 at nodes 7, 12, 13 and 16 do, but they change Lingo's values.
  - In our copy the memetic algorithm's values repeat the genetic algorithm's. Which plan is whose is our inference.

claims:
  - id: F1a
    claim: Lingo's plan covers 7303 people with service 1.
    source: Table 3
    from: table3
    steps: [where: method == 'lingo' and instance == 'p1_printed']
    checks: {cells: [coverage_1]}
  - id: F1b
    claim: Lingo's plan is feasible, covers 10959 people with service 2, and totals 36525.
    source: Table 3
    note: This needs two changes to the data, a larger population at node 16 and a looser bound on the queue.
    from: table3
    steps: [where: method == 'lingo' and instance == 'p1_recovered']
    checks: [{cells: [total, coverage_2]}, {name: feasible, measured: "if(feasible, 1, 0)", at_least: 1}]
  - id: F2
    claim: The genetic algorithm's plan scores 6477, 10623 and 33654.
    source: Table 3
    note: The differences are below 1%, and our copy of the tables may be at fault.
    from: table3
    steps: [where: method == 'ga' and instance == 'p1_recovered']
    checks: {cells: all}
  - id: F4a
    claim: The memetic algorithm finds better plans than the genetic algorithm.
    source: Abstract, Sections 4 and 5
    shown_in: [heuristics, totals]
    note: This is problem 1 under the paper's stopping rule. Both take about the same CPU time in our code.
    steps: &paper [where: part == 'paper']
    checks: {name: the total, better: memetic, than: ga}
  - id: F5
    claim: In Table 3, the memetic algorithm's total is much nearer to Lingo's than the genetic algorithm's is.
    source: Section 4
    basis: fitted
    note: The memetic total is lost, so we score its plan. This sentence helped us to tell which plan is whose.
    from: _plans
    steps: [{where: instance == 'p1_recovered'}, {select: [algorithm, below_lingo]}, {pivot: algorithm, values: below_lingo}]
    checks: {name: the ratio of the gaps, measured: memetic / ga, at_most: 0.5}
  - id: F8a
    claim: On problem 1, the genetic algorithm is faster than the memetic algorithm.
    source: Abstract, Sections 4 and 5
    shown_in: [heuristics, anytime]
    note: We compare our CPU effort on problem 1. A memetic program that scores each neighbour in full would be far slower.
    steps: *paper
    checks: {name: the effort, better: ga, than: memetic, measured: effort, goal: smaller}
  - id: F11a
    claim: In all three plans of Table 3, customers get almost all their services at one site.
    source: Section 4
    from: solutions
    steps: [where: instance == 'p1_printed']
    checks: {name: the share served at one site, measured: one_stop_share, at_least: 0.8, at: [solution]}
  - id: F13a
    claim: The genetic algorithm does well against Lingo in time.
    source: Section 5 and Table 3
    shown_in: []
    basis: recovered
    note: The paper says so of both heuristics, but the memetic algorithm's time is lost. For quality it names no limit; see F13b.
    from: printed
    steps: [{select: [method, seconds]}, {pivot: method, values: seconds}]
    checks: {name: the printed seconds, measured: ga, at_most: lingo}
  - id: F13b
    claim: The printed plans of both heuristics are within 5% of Lingo's.
    ours: true
    basis: fitted
    note: The limit of 5% is ours. The paper calls both adequate, and weighs quality together with time.
    from: _plans
    steps: [where: instance == 'p1_recovered' and algorithm != 'lingo']
    checks: {name: the percentage below Lingo, measured: below_lingo, at_most: 5, at: [algorithm]}
  - id: F3
    claim: Lingo's printed total is the optimum of problem 1.
    ours: true
    shown_in: optimum
    note: The paper uses Lingo as a yardstick, and does not call its plan optimal.
    from: table3
    steps: [{where: method == 'lingo'}, {join: _optimum, on: [instance]}]
    checks: {measured: optimum, published: published_total, at: [instance]}
  - id: F6
    claim: A single run of each heuristic could give the total of its printed plan.
    ours: true
    note: We chose the default repair rule partly because it makes this possible. The paper's side is our score of its plans.
    from: _runs_and_plans
    steps: [{group: [algorithm], compute: {total: mean(objective), published_total: only(plan_total)}}]
    checks: {cells: [total], published_runs: 1}
