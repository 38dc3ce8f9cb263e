extends: _runs.yaml
title: Every method's gap to the best known tours
about: >-
  The paper has no such table. The best known tours are ours and unproven, so a gap is at least this wide.
  Two controls take the DLA apart: one never learns, and one ignores distances.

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
    algorithms: [{name: dla, label: no-distance, params: {exponent: distance, beta: 0}}]
    sweep: {p: [0.5]}

tables:
  _known:
    from: instances
    steps:
      - group: [instance, p]
        compute:
          known: only(known)
  _runs:
    steps:
      - join: _known
        on: [instance, p]
      - derive:
          gap: 100 * (objective / known - 1)
  # The mean over the instances comes first, so that an interval reflects the replicates alone.
  _gaps:
    from: _runs
    steps:
      - where: part in ['paper', 'reference']
      - group: [p, algorithm, replicate]
        compute:
          gap: value(mean(gap))
      - group: [p, algorithm]
        compute:
          gap: if(count() > 1, mean(gap), value(mean(gap)))
  gap_to_best_known:
    title: Percent above the best known tours, mean of 16 instances
    from: _gaps
    steps:
      - pivot: algorithm
        values: gap
    digits: {dla: 2, radial-sort: 2, random-best: 1, best: 2}
  _controls:
    from: _runs
    steps:
      - where: instance in ['eil51', 'berlin52', 'eil76', 'kroA100', 'eil101'] and p in [0.1, 0.5, 0.9]
      - where: algorithm in ['dla', 'no-learning', 'no-distance']
  controls:
    title: The same for the DLA and its controls, mean of the five TSPLIB instances
    from: _controls
    steps:
      - group: [p, algorithm, replicate]
        compute:
          gap: value(mean(gap))
      - group: [p, algorithm]
        compute:
          gap: mean(gap)
      - pivot: algorithm
        values: gap
    digits: {dla: 2, no-learning: 2, no-distance: 1}

figures:
  gaps:
    title: Gap to the best known tours, mean of 16 instances
    from: _gaps
    steps:
      # `best` is at about zero, which a logarithmic axis cannot show.
      - where: algorithm != 'best'
    x: p
    y: gap
    series: algorithm
    log: [y]
    x_label: probability of a visit, p
    y_label: percent above the best known tour

claims:
  - id: ptsp-5
    claim: Radial Sort's tours are close to optimal when p is small.
    note: We read this as within 5% of the best known tours at p = 0.1.
    from: _gaps
    steps:
      - where: algorithm == 'radial-sort' and p == 0.1
    checks:
      - {measured: gap, at_most: 5}
  - id: ptsp-8
    claim: Without the distance term, the DLA's tours are far worse.
    note: We read this as a gap that is 10 points wider or more, at p = 0.5 on the five TSPLIB instances.
    from: _controls
    steps:
      - where: p == 0.5
      - group: [replicate]
        compute:
          extra_gap: value(mean(gap where algorithm == 'no-distance')) - value(mean(gap where algorithm == 'dla'))
      - group: []
        compute:
          extra_gap: mean(extra_gap)
    checks:
      - {name: extra gap, measured: extra_gap, at_least: 10}
  - id: ptsp-9
    claim: With the distance term, the DLA's tours are optimal or very nearly so.
    note: We read this as within 1% of the best known tours.
    from: _gaps
    steps:
      - where: algorithm == 'dla'
    checks:
      - {measured: gap, at_most: 1, at: [p]}
