extends: _relative-error.yaml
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

claims:
  - id: ptsp-1
    claim: The DLA finds shorter tours than Random Best at every p.
    source: Section 6, Figure 6
    steps:
      - where: algorithm in ['dla', 'random-best']
      - &lengths
        group: [instance, p]
        compute:
          dla: value(mean(objective where algorithm == 'dla'))
          other: value(mean(objective where algorithm != 'dla'))
      - &error {group: [p], compute: {error: value(mean(100 * (dla - other) / dla))}}
    checks: {name: relative error, measured: error, below: 0, at: [p]}
  - id: ptsp-2
    claim: The DLA finds shorter tours than Radial Sort, except near p = 0.1.
    source: Section 6, Figure 6
    note: The paper says "at every p", and then makes this exception. We test p from 0.2; ptsp-3 tests p = 0.1.
    steps:
      - where: algorithm in ['dla', 'radial-sort'] and p >= 0.2
      - *lengths
      - *error
    checks: {name: relative error, measured: error, below: 0, at: [p]}
  - id: ptsp-3
    claim: The DLA and Radial Sort are about equal at p = 0.1.
    source: Section 6, Figure 6
    steps:
      - where: algorithm in ['dla', 'radial-sort'] and p == 0.1
      - *lengths
      - *error
    checks: {name: relative error, measured: error, at_least: -5, at_most: 5}
  - id: ptsp-4
    claim: Random Best finds longer tours than Radial Sort too.
    source: Section 6, Figure 6
    steps: [{where: algorithm != 'dla'}]
    checks: {name: expected length, better: radial-sort, than: [random-best], at: [p]}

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
