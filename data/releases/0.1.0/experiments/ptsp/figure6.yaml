extends: _runs.yaml
title: "Figure 6: the DLA against Radial Sort and Random Best"
about: >-
  100 (E_DLA - E_heuristic) / E_DLA, averaged over 16 instances: below zero, the DLA's tours are shorter.
  The paper's plot is lost, so only its prose can be checked.
errata:
  - The prose rewards a tour that ties with the best one, and Figure 4 does not. We follow the prose.
  - Figure 4 never sets or updates the best length, and the prose returns "the last tour" as the best. We return the best.
  - The prose speaks of penalties and dead ends, but reward-inaction on a complete graph has neither.
  - Section 5 once writes DTSP for PTSP.

tables:
  _heuristics:
    steps:
      - where: algorithm != 'dla'
      - group: [instance, p, algorithm]
        compute:
          heuristic: value(mean(objective))
  _errors:
    steps:
      - where: algorithm == 'dla'
      - select: [instance, p, replicate, objective]
      - join: _heuristics
        on: [instance, p]
      - derive:
          error: 100 * (objective - heuristic) / objective
  # The mean over the instances comes first, so that an interval reflects the DLA's replicates alone.
  _means:
    from: _errors
    steps:
      - group: [p, algorithm, replicate]
        compute:
          error: value(mean(error))
      - group: [p, algorithm]
        compute:
          error: mean(error)
  _wins:
    from: _errors
    steps:
      - group: [p, algorithm, instance]
        compute:
          error: value(mean(error))
      - group: [p, algorithm]
        compute:
          wins: count(error < 0)
      - pivot: algorithm
        values: wins
        prefix: wins_over_
  relative_error:
    title: The DLA's relative error in percent, and on how many of the 16 instances it wins
    from: _means
    steps:
      - pivot: algorithm
        values: error
      - join: _wins
        on: [p]
    labels:
      radial-sort: against Radial Sort
      random-best: against Random Best
      wins_over_radial-sort: wins over Radial Sort
      wins_over_random-best: wins over Random Best
    digits: {radial-sort: 2, random-best: 1}

figures:
  figure6:
    title: "Figure 6: relative error of the DLA (below 0, the DLA wins)"
    from: _means
    steps:
      - derive: {level: 0}
    x: p
    y: error
    series: algorithm
    reference: level
    x_label: probability of a visit, p
    y_label: 100 (E_DLA - E_heuristic) / E_DLA
    labels: {radial-sort: against Radial Sort, random-best: against Random Best, level: equal}

claims:
  - id: ptsp-1
    claim: The DLA finds shorter tours than Random Best at every p.
    from: _means
    steps:
      - where: algorithm == 'random-best'
    checks:
      - {name: relative error, measured: error, below: 0, at: [p]}
  - id: ptsp-2
    claim: The DLA finds shorter tours than Radial Sort at every p.
    from: _means
    steps:
      - where: algorithm == 'radial-sort'
    checks:
      - {name: relative error, measured: error, below: 0, at: [p]}
  - id: ptsp-3
    claim: The DLA and Radial Sort are about equal at p = 0.1.
    note: We read "about equal" as within 5%.
    from: _means
    steps:
      - where: algorithm == 'radial-sort' and p == 0.1
    checks:
      - {name: relative error, measured: error, published: 0, within: 5}
  - id: ptsp-4
    claim: Random Best is the worst of the three.
    note: Its mean expected length over the larger of the other two's, on the instance where that is least.
    steps:
      - group: [p, instance]
        compute:
          random: value(mean(objective where algorithm == 'random-best'))
          dla: value(mean(objective where algorithm == 'dla'))
          radial: value(mean(objective where algorithm == 'radial-sort'))
      - group: [p]
        compute:
          ratio: min(random / greatest(dla, radial))
    checks:
      - {measured: ratio, above: 1, at: [p]}

readings:
  - {label: "ties: strict", set: {dla.ties: strict}, replicates: 3}
  - {label: no early stop, set: {dla.threshold: 1}, replicates: 3}
  - {label: beta on distance alone, set: {dla.exponent: distance, dla.learning_rate: 0.1}, replicates: 3}
  - {label: "a = 0.01, beta = 3", set: {dla.learning_rate: 0.01, dla.beta: 3}, replicates: 3}
  - {label: "a = 0.1, beta = 2", set: {dla.learning_rate: 0.1, dla.beta: 2}, replicates: 3}
  - {label: "1,000 tours", set: {max_tours: 1000}, replicates: 3}
  - {label: unrounded distances, set: {metric: exact}, replicates: 3}
  - label: other generated instances
    replicates: 3
    swap:
      portgen-25-25: portgen-25-7
      portgen-38-38: portgen-38-7
      portgen-50-50: portgen-50-7
      portgen-63-63: portgen-63-7
      portgen-75-75: portgen-75-7
      portgen-88-88: portgen-88-7
      portgen-100-100: portgen-100-7
      portgen-113-113: portgen-113-7
      portgen-125-125: portgen-125-7
      portgen-138-138: portgen-138-7
      portgen-150-150: portgen-150-7
