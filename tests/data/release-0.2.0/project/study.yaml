version: 1
title: Every step and every kind of claim
about: All published values here are made up.
paper: {id: made-up, title: No paper}
errata: [There is no paper.]
problem: ptsp
seed: 11
instances:
  - {name: cities.csv, tags: {size: small}}
  - {name: "portgen-12-{1..2}", tags: {size: larger}}
algorithms:
  - {name: radial-sort, replicates: 1}
  - {name: random-best, label: random, params: {max_tours: 2}}
  - {name: dla, params: {max_tours: 40}}
sweep: {p: [0.25, 0.75]}
replicates: 5

published:
  printed: printed.csv
  prose: {rows: [{tours: 2}], basis: recovered, note: It is read off the spec.}
solutions:
  - {label: in_order, solution: {tour: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}, instances: [cities]}

labels: {dla: automata}
tables:
  _means:
    steps:
      - group: [instance, p, algorithm]
        compute: {cost: mean(objective), best: min(objective), spread: sd(objective)}
  joined:
    title: Costs beside the printed ones
    from: _means
    steps:
      - where: instance == 'cities'
      - {join: printed, on: [p], prefix: published_}
      - {derive: {excess: 100 * (best / min(best) - 1)}, by: [p]}
      - sort: [p, -best]
      - select: [p, algorithm, published_cost, cost, excess]
    digits: {excess: 1}
    labels: {excess: excess (%)}
  wide:
    from: _means
    steps:
      - select: [instance, p, algorithm, best]
      - {pivot: algorithm, values: best}
  long:
    from: wide
    steps:
      - {unpivot: [random, dla], names: method, values: best}
      - append: prose
  binomial:
    from: printed
    steps:
      - expand: {k: [0, 2]}
      - select: [p, k, {chance: "binomial_pmf(k, 2, p)"}]
  beside:
    title: Costs of the automata
    steps:
      - where: instance == 'cities' and algorithm == 'dla'
      - {group: [p], compute: {cost: mean(objective), gap: value(mean(gap))}}
      - {beside: printed, on: [p]}
  given:
    from: solutions
    steps:
      - select: [solution, p, objective, feasible]

figures:
  costs: {from: joined, kind: bars, x: p, y: cost, series: algorithm}
  tour: {kind: drawing, instances: [cities], solution: in_order}

claims:
  - id: equal
    claim: Random search tries two tours.
    steps: [{where: algorithm == 'random'}, {group: [], compute: {most: max(work)}}, {join: prose, on: []}]
    checks: [{measured: most, published: tours}]
  - id: close
    claim: The automata cost what is printed.
    from: joined
    steps: [{where: algorithm == 'dla'}]
    checks: [{measured: cost, published: published_cost, within: 10%, at: [p]}]
  - id: limits
    claim: The given tour costs between 100 and 1000.
    from: given
    checks: [{measured: objective, above: 100, at_most: 1000, at: [p]}]
  - id: order
    claim: The automata beat random search.
    source: Nowhere
    ours: true
    steps: [{where: size == 'larger' and p == 0.75}]
    checks: [{better: dla, than: random, at: [instance]}]
  - id: wrong
    claim: Radial sort costs less than 10.
    steps: [{where: algorithm == 'radial-sort' and instance == 'cities'}]
    checks: [{measured: objective, below: 10, at: [p]}]
  - id: few
    claim: Radial sort beats the automata.
    steps: [{where: instance == 'cities' and p == 0.25}]
    checks: [{better: radial-sort, than: dla}]
  - id: open
    claim: The automata are the best method there is.
    untestable: No run can show that.

readings:
  - set: {random.max_tours: 300}
  - {label: other cities, swap: {portgen-12-1: portgen-12-3}}
  - {seed: 2, replicates: 4}

tune:
  algorithm: dla
  space: {beta: [1, 8], max_tours: {from: 40, to: 160, levels: 2, log: true, whole: true}}
  budget: 40
  confirm: 6
