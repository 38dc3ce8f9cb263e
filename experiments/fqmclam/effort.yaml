extends: _paper.yaml
title: The genetic and the memetic algorithm at equal effort
about: >-
  The paper stops each algorithm when it stalls. Here both get 4 million units of effort instead, which is about
  the same CPU time for each. The paper does not make this comparison.

replicates: 30
parts:
  problem1:                   # Table 2
    instances: [p1_recovered]
    algorithms:
      - {name: ga, params: {population: 500, effort: 4e6}}
      - {name: memetic, params: {population: 100, effort: 4e6}}
  problem2:                   # Table 5, and the memetic population of Table 2
    instances: [p2_printed]
    algorithms:
      - {name: ga, params: {population: 500, mutation_rate: 0.1, effort: 4e6}}
      - {name: memetic, params: {population: 100, effort: 4e6}}
      - {name: memetic, label: memetic_1000, params: {population: 1000, effort: 4e6}}
labels: {memetic: "memetic, population 100", memetic_1000: "memetic, population 1000"}

tables:
  totals:
    title: Totals at equal effort
    steps:
      - group: [instance, algorithm]
        compute: {total: mean(objective), evaluations: value(mean(work)), spent: value(mean(effort))}
    labels: {spent: effort}
    digits: {total: 0, evaluations: 0, spent: 0}

figures:
  progress:
    title: Best total against effort
    caption: Effort follows the CPU time of our code.
    from: curves
    steps:
      - {group: [instance, algorithm, work], compute: {best: mean(best)}}
      - {join: totals, on: [instance, algorithm]}
      - derive: {effort: work * spent / evaluations}
      - where: effort >= 1e4 and effort <= 1.25 * spent
      - {join: instances, on: [instance]}
      - select: [instance, algorithm, effort, best, known]
    x: effort
    y: best
    series: algorithm
    panels: instance
    reference: known
    log: [x]
    labels: {best: best total, known: proven optimum, effort: effort}

claims:
  - id: F14a
    claim: At equal effort, the memetic algorithm finds better plans than the genetic algorithm on problem 1.
    ours: true
    steps: [where: part == 'problem1']
    checks: {name: the total, better: memetic, than: ga}
  - id: F14b
    claim: At equal effort, the memetic algorithm with a population of 100 finds the better plans on problem 2.
    ours: true
    steps: [where: part == 'problem2']
    checks: {name: the total, better: memetic, than: ga}
  - id: F14c
    claim: At equal effort, the memetic algorithm with Table 5's population of 1000 finds the better plans on problem 2.
    ours: true
    steps: [where: part == 'problem2']
    checks: {name: the total, better: memetic_1000, than: ga}

readings:
  - {label: repair as printed, set: {repair: smallest}, replicates: 10}
  - {label: three times the effort, set: {effort: 1.2e7}, replicates: 10}
