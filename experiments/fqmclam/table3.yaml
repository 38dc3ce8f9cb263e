extends: _problem1.yaml
title: "Table 3: Lingo, the genetic and the memetic algorithm on problem 1"
about: We score the three printed plans again, prove the optimum, and run both heuristics with the settings of Table 2.
errata:
  - Lingo's printed values fit a population of 770 at node 16. Our copy of Table 1 has 570.
  - The plans of Lingo and the memetic algorithm load site 5 of service 1 with 24. Equation 10 allows 23.94.
  - >-
    Table 1's populations do not give the genetic algorithm's three printed values. Populations of 810, 546, 762 and
    770 at nodes 7, 12, 13 and 16 do, but they change Lingo's values.
  - In our copy the headings of Table 3 are scrambled, and two columns repeat the genetic algorithm's values. Which plan and which values are whose is our inference.

claims:
  - id: F1a
    claim: Lingo's plan covers 7303 people with service 1.
    source: Table 3
    note: In our copy, 7303 stands under the memetic algorithm. It is the value of the plan that we take for Lingo's.
    from: table3
    steps: [where: method == 'lingo' and instance == 'p1_printed']
    checks: {cells: [coverage_1]}
  - id: F1b
    claim: Lingo's plan is feasible, covers 10959 people with service 2, and totals 36525.
    source: Table 3
    untestable: &damaged >-
      Our copy of Table 1 is damaged. One repair makes Lingo's values fit (F1c), and another makes those of the
      genetic algorithm fit, but none does both. Our choice of a repair would decide the verdict.
  - id: F1c
    claim: With two changes to the data, Lingo's plan is feasible and has its printed values.
    ours: true
    note: The changes are a larger population at node 16 and a looser bound on the queue. We chose them for this result.
    from: table3
    steps: [where: method == 'lingo' and instance == 'p1_recovered']
    checks: [{cells: [total, coverage_2]}, {name: feasibility, measured: "if(feasible, 1, 0)", at_least: 1}]
  - id: F2
    claim: The genetic algorithm's plan scores 6477, 10623 and 33654.
    source: Table 3
    untestable: *damaged
  - id: F2b
    claim: With the same two changes, the genetic algorithm's plan has its printed values.
    ours: true
    note: The errata give other populations with which they do fit.
    from: table3
    steps: [where: method == 'ga' and instance == 'p1_recovered']
    checks: {cells: all}
  - id: F4a
    claim: The memetic algorithm finds better plans than the genetic algorithm.
    source: Abstract, Sections 4 and 5
    shown_in: [heuristics, totals]
    central: true
    test: We run both on problem 1, with the paper's settings and its stopping rule.
    steps: &paper [where: part == 'paper']
    checks: {name: the total, better: memetic, than: ga}
  - id: F5
    claim: In Table 3, the memetic algorithm's total is much nearer to Lingo's than the genetic algorithm's is.
    source: Section 4
    basis: fitted
    test: The memetic total is lost, so we score its printed plan. "Much nearer" is half the gap.
    note: This sentence helped us to tell which plan is whose.
    from: _plans
    steps: [{where: instance == 'p1_recovered'}, {select: [algorithm, below_lingo]}, {pivot: algorithm, values: below_lingo}]
    checks: {name: the ratio of the gaps, measured: memetic / ga, at_most: 0.5}
  - id: F8a
    claim: On problem 1, the genetic algorithm is faster than the memetic algorithm.
    source: Abstract, Sections 4 and 5
    shown_in: [heuristics, anytime]
    test: The paper scores every chromosome and every neighbour, so we count those evaluations.
    steps: *paper
    checks: {name: the evaluations, better: ga, than: memetic, measured: work, goal: smaller}
  - id: F8c
    claim: On problem 1, the genetic algorithm is faster in our code too, which scores a neighbour by a table lookup.
    ours: true
    shown_in: heuristics
    steps: *paper
    checks: {name: the effort, better: ga, than: memetic, measured: effort, goal: smaller}
  - id: F11a
    claim: In all three plans of Table 3, customers get almost all their services at one site.
    source: Section 4
    test: We score the three printed plans. "Almost all" is at least 80%.
    from: solutions
    steps: [where: instance == 'p1_printed']
    checks: {name: the share served at one site, measured: one_stop_share, at_least: 0.8, at: [solution]}
  - id: F13
    claim: Both heuristics do well against Lingo, in time and in quality.
    source: Section 5 and Table 3
    untestable: >-
      The paper weighs time against quality, and names no limit for either. Our copy has also lost the memetic
      algorithm's time. F13a and F13b look at the two halves with limits of our own.
  - id: F13a
    claim: The printed time of the genetic algorithm is no more than Lingo's.
    ours: true
    shown_in: []
    basis: fitted
    note: In our copy, 191 seconds stand under the memetic algorithm. We take them for Lingo's, and no printed number confirms that.
    from: printed
    steps: [{select: [method, seconds]}, {pivot: method, values: seconds}]
    checks: {name: the printed seconds, measured: ga, at_most: lingo}
  - id: F13b
    claim: The printed plans of both heuristics are within 5% of Lingo's.
    ours: true
    basis: fitted
    note: The limit of 5% is ours.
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
