extends: _runs.yaml
title: "Figure 6: the DLA against Radial Sort and Random Best"
about: >-
  The relative error is the DLA's expected length minus the other method's, in percent of the DLA's, and
  averaged over 16 instances. Below zero, the DLA's tours are shorter. The paper's plot is lost,
  so only its prose can be checked.
errata:
  - The prose rewards a tour that ties with the best one, and Figure 4 does not. We follow the prose.
  - Figure 4 never sets or updates the best length, and the prose returns "the last tour" as the best. We return the best.
  - The prose speaks of penalties and dead ends, but reward-inaction on a complete graph has neither.
  - In our copy, section 5 once has DTSP for PTSP.

tables:
  errors:
    title: The DLA's relative error against each baseline, on each instance
    steps:
      - {group: [p, instance, algorithm], compute: {length: mean(objective)}}
      - derive: {dla: only(length where algorithm == 'dla'), error: 100 * (dla - length) / dla}
        by: [p, instance]
      - where: algorithm != 'dla'
    print: false
  _wins:
    from: errors
    steps:
      - {group: [p, algorithm], compute: {wins: count(error < 0)}}
      - {pivot: algorithm, values: wins, prefix: wins_over_}
  relative_error:
    title: The DLA's relative error in percent, and on how many of the 16 instances it wins
    caption: The intervals show how much the instances differ.
    from: errors
    steps:
      - &means {group: [p, algorithm], compute: {error: mean(error)}}
      - {pivot: algorithm, values: error}
      - {join: _wins, on: [p]}
    labels:
      radial-sort: against Radial Sort
      random-best: against Random Best
      wins_over_radial-sort: wins over Radial Sort
      wins_over_random-best: wins over Random Best
    digits: {radial-sort: 2, random-best: 1}

figures:
  figure6: &figure6
    title: "Figure 6: the DLA's relative error"
    caption: The mean of 16 instances. Below 0, the DLA wins. The next figure enlarges the comparison with Radial Sort at small p.
    from: errors
    steps: [*means, derive: {level: 0}]
    x: p
    y: error
    panels: algorithm
    reference: level
    x_label: probability of a visit, p
    y_label: relative error (%)
    labels: {radial-sort: against Radial Sort, random-best: against Random Best, level: equal length}
  figure6_small_p:
    <<: *figure6
    title: "Figure 6 at small p: the DLA against Radial Sort"
    caption: >-
      The mean of 16 instances. Below 0, the DLA wins. We read "about equal" as within 5%. These intervals speak
      of similar instances, and those of the claims speak of these 16.
    steps:
      - *means
      - where: algorithm == 'radial-sort' and p <= 0.3
      - derive: {level: 0, upper: 5, lower: -5}
    panels: null
    x_categories: true
    reference: [level, upper, lower]
    labels: {level: equal length, upper: 5% longer, lower: 5% shorter}

claims:
  - id: ptsp-1
    claim: The DLA finds shorter tours than Random Best at every p.
    source: Section 6, Figure 6
    test: We average the DLA's relative error over the 16 instances, at each p.
    shown_in: [relative_error, figure6]
    from: errors
    steps:
      - where: algorithm == 'random-best'
      - &mean {group: [p], compute: {error: value(mean(error))}}   # of exactly these instances
    checks: {name: the relative error, measured: error, below: 0}
  - id: ptsp-2
    claim: Its learning automata (DLA) find shorter tours than Radial Sort, unless a city needs a visit with a chance p near 0.1.
    source: Section 6, Figure 6
    central: true
    test: The paper says "at every p", and then makes this exception. So we test the mean of the 16 instances from p = 0.2.
    shown_in: [relative_error, figure6]
    from: errors
    steps: [where: algorithm == 'radial-sort' and p >= 0.2, *mean]
    checks: {name: the relative error, measured: error, below: 0}
  - id: ptsp-3
    claim: The DLA and Radial Sort are about equal at p = 0.1.
    source: Section 6, Figure 6
    test: We take "about equal" as within 5%.
    shown_in: [relative_error, figure6_small_p]
    from: errors
    steps: [where: algorithm == 'radial-sort' and p == 0.1, *mean]
    checks: {name: the relative error, measured: error, at_least: -5, at_most: 5}
  - id: ptsp-4
    claim: Random Best finds longer tours than Radial Sort too.
    source: Section 6, Figure 6
    steps: [{where: algorithm != 'dla'}]
    checks: {name: the expected length, better: radial-sort, than: [random-best], at: [p]}

readings:   # those of _runs.yaml, and one for which no best tours are known
  - {label: ties are not rewarded, set: {dla.ties: strict}, replicates: 3}
  - {label: no early stop, set: {dla.threshold: 1}, replicates: 3}
  - {label: beta on distance alone, set: {dla.exponent: distance, dla.learning_rate: 0.1}, replicates: 3}
  - {label: "rate 0.01, beta 3", set: {dla.learning_rate: 0.01, dla.beta: 3}, replicates: 3}
  - {label: "rate 0.1, beta 2", set: {dla.learning_rate: 0.1, dla.beta: 2}, replicates: 3}
  - {label: "1,000 tours", set: {max_tours: 1000}, replicates: 3}
  - {label: "30,000 tours for the DLA", set: {dla.max_tours: 30000}, replicates: 3, combine: false}
  - label: other generated instances
    replicates: 3
    combine: false
    swap: {portgen-25-25: portgen-25-7, portgen-38-38: portgen-38-7, portgen-50-50: portgen-50-7,
           portgen-63-63: portgen-63-7, portgen-75-75: portgen-75-7, portgen-88-88: portgen-88-7,
           portgen-100-100: portgen-100-7, portgen-113-113: portgen-113-7, portgen-125-125: portgen-125-7,
           portgen-138-138: portgen-138-7, portgen-150-150: portgen-150-7}
