# The paper's runs with a reference and three controls, and every method's gap to the best known tours.
extends: _runs.yaml
parts:
  paper: {}
  reference:
    compare: false
    # A tenth of its default budget.
    algorithms: [{name: best, params: {effort: 0.1}, replicates: 1}]
  no_learning:
    compare: false
    instances: &tsplib [eil51, berlin52, eil76, kroA100, eil101]
    algorithms: [{name: dla, label: no-learning, params: {learning_rate: 0}}]
    sweep: {p: [0.1, 0.5, 0.9]}
  no_distance:
    compare: false
    instances: *tsplib
    algorithms:
      - {name: dla, label: no-distance, params: {exponent: distance, beta: 0}}
      # The DLA's small rate suits beta = 8, and alone it learns almost nothing.
      - {name: dla, label: no-distance-fast, params: {exponent: distance, beta: 0, learning_rate: 0.1}}
    sweep: {p: [0.5]}
labels:
  no-learning: without learning
  no-distance: without distances
  no-distance-fast: without distances, rate 0.1

tables:
  _known:
    from: instances
    steps:
      - {group: [instance, p], compute: {known: only(known)}}
  _runs:
    steps:
      - {join: _known, on: [instance, p]}
      - derive: {gap: 100 * (objective / known - 1)}
  # The mean over the instances comes first, so that an interval reflects the replicates alone.
  _gaps:
    from: _runs
    steps:
      - where: part in ['paper', 'reference']
      - {group: [p, algorithm, replicate], compute: {gap: value(mean(gap))}}
      - {group: [p, algorithm], compute: {gap: "if(count() > 1, mean(gap), value(mean(gap)))"}}
  gap_to_best_known:
    title: Percent above the best known tours, mean of 16 instances
    from: _gaps
    steps:
      - {pivot: algorithm, values: gap}
    digits: {dla: 2, radial-sort: 2, random-best: 1, best: 2}
  controls:
    title: The same for the DLA and its controls, mean of the five TSPLIB instances
    from: _runs
    steps:
      - {where: any(part == 'no_learning'), by: [instance, p]}
      - where: algorithm in ['dla', 'no-learning', 'no-distance', 'no-distance-fast']
      - {group: [p, algorithm, replicate], compute: {gap: value(mean(gap))}}
      - {group: [p, algorithm], compute: {gap: mean(gap)}}
      - {pivot: algorithm, values: gap}
    digits: {dla: 2, no-learning: 2, no-distance: 1, no-distance-fast: 1}

figures:
  gaps:
    title: Gap to the best known tours, mean of 16 instances
    from: _gaps
    # `best` is at about zero, which a logarithmic axis cannot show.
    steps: [{where: algorithm != 'best'}]
    x: p
    y: gap
    series: algorithm
    log: [y]
    x_label: probability of a visit, p
    y_label: percent above the best known tour
