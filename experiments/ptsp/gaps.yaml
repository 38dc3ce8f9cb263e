extends: _runs.yaml
title: Every method's gap to the best known tours
about: >-
  The paper has no such table. The best known tours are ours and unproven, so a gap is at least this wide.
  Controls take the DLA apart: one never learns, and two ignore distances.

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
      - {name: dla, label: no-distance-fast, params: {exponent: distance, beta: 0, learning_rate: 0.1}, basis: stand-in}
    sweep: {p: [0.5]}
  converged:
    compare: false
    instances: *tsplib
    algorithms: [{name: dla, label: dla-long, params: {max_tours: 100000}, basis: fitted, note: "This is the DLA with ten times the tours."}]
    sweep: {p: [0.1, 0.5, 0.9]}
  convergence:
    compare: false
    instances: *tsplib
    algorithms: [{name: dla, label: dla-fast, params: {learning_rate: 0.1}, basis: stand-in, note: The paper gives no parameters.}]
    sweep: {p: [0.5]}
labels:
  no-learning: without learning
  no-distance: without distances
  no-distance-fast: without distances, rate 0.1
  dla-long: DLA, up to 100,000 tours
  dla-fast: with distances, rate 0.1

tables:
  # The mean over the instances comes first, so that an interval reflects the replicates alone.
  _gaps:
    steps:
      - where: part in ['paper', 'reference']
      - &instances {group: [p, algorithm, replicate], compute: {gap: value(mean(gap))}}
      - &replicates {group: [p, algorithm], compute: {gap: "if(count() > 1, mean(gap), first(gap))"}}
  gap_to_best_known:
    title: Percent above the best known tours, mean of 16 instances
    from: _gaps
    steps:
      - {pivot: algorithm, values: gap}
    digits: {dla: 2, radial-sort: 2, random-best: 1, best: 2}
  controls:
    title: The same for the DLA and its controls, mean of the five TSPLIB instances
    steps:
      - {where: any(part == 'no_learning'), by: [instance, p]}
      - where: algorithm in ['dla', 'no-learning', 'no-distance', 'no-distance-fast']
      - *instances
      - *replicates
      - {pivot: algorithm, values: gap}
    digits: {dla: 2, no-learning: 2, no-distance: 1, no-distance-fast: 1}
  convergence:
    title: How long the DLA runs, mean of the five TSPLIB instances
    caption: A run converges when the probability of its best tour passes 0.9, which is the paper's stopping rule.
    steps:
      - where: algorithm in ['dla-long', 'dla-fast', 'no-distance-fast']
      - group: [algorithm, p]
        compute: {converged_percent: value(percent(converged == 1)), tours: value(mean(work)), gap: value(mean(gap))}
    labels: {converged_percent: converged (%), gap: gap (%)}
    digits: {converged_percent: 0, tours: 0, gap: 2}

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
    y_label: gap (%)

claims:
  - id: ptsp-5
    claim: Radial Sort's tours are near the optimum when p is small.
    source: Section 6
    test: We test p = 0.1, the value that the paper names, against the best known tours. "Near" is within 5%.
    shown_in: [gap_to_best_known, gaps]
    steps: [where: algorithm == 'radial-sort' and p == 0.1]
    checks: {name: the mean gap, measured: value(mean(gap)), at_most: 5}
  - id: ptsp-8
    claim: Without the distance term, the DLA's tours are almost unacceptable.
    source: Section 5
    test: We take this as at least twice as long. We test p = 0.5 on the five TSPLIB instances, at two learning rates.
    shown_in: controls
    steps:
      - where: instance in ['eil51', 'berlin52', 'eil76', 'kroA100', 'eil101'] and p == 0.5
      - where: algorithm in ['dla', 'no-distance', 'no-distance-fast']
      - {group: [instance, algorithm], compute: {length: mean(objective)}}
      - {derive: {ratio: "length / only(length where algorithm == 'dla')"}, by: [instance]}
      - where: algorithm != 'dla'
      - {group: [algorithm], compute: {ratio: value(mean(ratio))}}
    checks: {name: the length over the DLA's, measured: ratio, at_least: 2}
  - id: ptsp-9
    claim: With the distance term, the DLA's tours are optimal or very near the optimum.
    source: Section 5
    test: >-
      We let the runs go on until the paper's stopping rule ends them, for up to 100,000 tours. We test three values
      of p on the five TSPLIB instances, against the best known tours. "Very near" is within 5%.
    from: convergence
    steps: [where: algorithm == 'dla-long']
    checks: {name: the mean gap, measured: gap, at_most: 5, at: [p]}
  - id: ptsp-10
    claim: The distance term speeds up the convergence of the DLA considerably.
    source: Section 5
    test: >-
      We count the tours until the paper's stopping rule ends a run, at p = 0.5 and a learning rate of 0.1. A run
      that never stops counts as its 10,000 tours. "Considerably" is a factor of 2.
    note: We chose this rate because few runs stop at our usual one. The runs that stop so early end with poor tours, as the table shows.
    from: convergence
    checks:
      name: the tours with distances over those without
      measured: only(tours where algorithm == 'dla-fast') / only(tours where algorithm == 'no-distance-fast')
      at_most: 0.5

readings:   # those of _runs.yaml, for the longer runs too
  - {label: ties are not rewarded, set: {ties: strict}, replicates: 3}
  - {label: beta on distance alone, set: {exponent: distance, dla.learning_rate: 0.1, dla-long.learning_rate: 0.1}, replicates: 3}
  - label: "rate 0.01, beta 3"
    set: {dla.learning_rate: 0.01, dla.beta: 3, dla-long.learning_rate: 0.01, dla-long.beta: 3, dla-fast.beta: 3}
    replicates: 3
  - label: "rate 0.1, beta 2"
    set: {dla.learning_rate: 0.1, dla.beta: 2, dla-long.learning_rate: 0.1, dla-long.beta: 2, dla-fast.beta: 2}
  - {label: "long runs end at 10,000 tours", set: {dla-long.max_tours: 10000}}
combinations: {at_most: 3}
