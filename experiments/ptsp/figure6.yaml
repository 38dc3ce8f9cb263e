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

tables:
  _compared:
    from: _lengths
    steps:
      - {pivot: algorithm, values: length}
      - group: [p]
        compute:
          against_radial: value(mean(100 * (dla - `radial-sort`) / dla))
          against_random: value(mean(100 * (dla - `random-best`) / dla))
          radial_against_random: value(mean(100 * (`radial-sort` - `random-best`) / `radial-sort`))

claims:
  - id: ptsp-1
    claim: The DLA finds shorter tours than Random Best at every p.
    source: Section 6, Figure 6
    from: _compared
    checks: {name: relative error, measured: against_random, below: 0, at: [p]}
  - id: ptsp-2
    claim: The DLA finds shorter tours than Radial Sort, except near p = 0.1, where the two are about equal.
    source: Section 6, Figure 6
    note: The paper says "at every p", and then makes this exception. We test p from 0.2; ptsp-3 tests p = 0.1.
    from: _compared
    steps: [{where: p >= 0.2}]
    checks: {name: relative error, measured: against_radial, below: 0, at: [p]}
  - id: ptsp-3
    claim: The DLA and Radial Sort are about equal at p = 0.1.
    source: Section 6, Figure 6
    from: _compared
    steps: [{where: p == 0.1}]
    checks: {name: relative error, measured: against_radial, published: 0, published_runs: exact, within: 5}
  - id: ptsp-4
    claim: Random Best is the weakest of the three methods.
    source: Section 6, Figure 6
    note: We compare it with Radial Sort here, since ptsp-1 compares it with the DLA.
    from: _compared
    checks: {name: Radial Sort's relative error, measured: radial_against_random, below: 0, at: [p]}

readings:   # those of _runs.yaml, and two for which no best tours are known
  - {label: ties are not rewarded, set: {dla.ties: strict}, replicates: 3}
  - {label: no early stop, set: {dla.threshold: 1}, replicates: 3}
  - {label: beta on distance alone, set: {dla.exponent: distance, dla.learning_rate: 0.1}, replicates: 3}
  - {label: "rate 0.01, beta 3", set: {dla.learning_rate: 0.01, dla.beta: 3}, replicates: 3}
  - {label: "rate 0.1, beta 2", set: {dla.learning_rate: 0.1, dla.beta: 2}, replicates: 3}
  - {label: "1,000 tours", set: {max_tours: 1000}, replicates: 3}
  - {label: "30,000 tours for the DLA", set: {dla.max_tours: 30000}, replicates: 3, combine: false}
  - {label: unrounded distances, set: {metric: exact}, replicates: 3, combine: false}
  - label: other generated instances
    replicates: 3
    combine: false
    swap: {portgen-25-25: portgen-25-7, portgen-38-38: portgen-38-7, portgen-50-50: portgen-50-7,
           portgen-63-63: portgen-63-7, portgen-75-75: portgen-75-7, portgen-88-88: portgen-88-7,
           portgen-100-100: portgen-100-7, portgen-113-113: portgen-113-7, portgen-125-125: portgen-125-7,
           portgen-138-138: portgen-138-7, portgen-150-150: portgen-150-7}
