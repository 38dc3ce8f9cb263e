extends: _paper.yaml
title: "Table 3: standard sampling on G1"
about: >-
  The paper's baseline draws each edge until its sample mean is within 0.001 of the true mean with a
  given confidence. It gives no procedure, so we set four rules beside its counts. None of them needs
  the lost layout of the graph.
errata:
  - No row of Tables 3 and 4 rises steadily with the confidence. The counts may come from a random procedure that the paper does not describe.

instances: [g1_edges]
parts:
  formulas:
    algorithms:
      - {name: standard, label: clt, params: {rule: clt}, replicates: 1}
      - {name: standard, label: chebyshev, params: {rule: chebyshev}, replicates: 1}
      - {name: standard, label: hoeffding, params: {rule: hoeffding}, replicates: 1}
    sweep: {confidence: [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.99]}
  first_hit:
    algorithms:
      - {name: standard, label: first_hit, params: {rule: first_hit}, basis: fitted,
         note: We chose this rule and its cap of 1000 draws with the printed counts in view.}
    replicates: 200

published: {printed: ../../data/smclp/table3.csv}

labels:
  first_hit: first hit
  clt: normal approximation
  chebyshev: Chebyshev's bound
  hoeffding: Hoeffding's bound

tables:
  table3:
    title: "Table 3: draws of each edge of G1"
    from: runs.edges
    steps:
      - derive: {first_hit: mean(samples where algorithm == 'first_hit')}
        by: [edge]
      - where: part == 'formulas'
      - select: [edge, confidence, first_hit, algorithm, samples]
      - {pivot: algorithm, values: samples}
      - {join: printed, on: [edge, confidence], prefix: published_}
      - select: [edge, confidence, {published: published_samples}, first_hit, clt, chebyshev, hoeffding]
      - sort: [edge, confidence]
    print: false

  accuracy:
    title: What the printed counts achieve at a confidence of 0.99
    caption: The chance is exact. The error follows from the normal approximation.
    from: printed
    steps:
      - where: edge != 'total' and confidence == 0.99
      - {join: instances.precision, on: [edge, samples]}
      - {join: instances.edges, on: [instance, edge]}
      - derive: {sd: sqrt(variance), error: normal_quantile(0.995) * sd / sqrt(samples)}
      - select: [edge, sd, {published_samples: samples}, chance, error]
    labels: {sd: s.d., published_samples: printed draws, chance: chance of an error below 0.001, error: error at 0.99}
    digits: {sd: 2, chance: 3, error: 2}

  totals:
    title: Draws over all edges
    caption: First hit stops when the sample mean first comes within 0.001, or at 1000 draws. It guarantees nothing.
    steps:
      - derive: {edge: "'total'", first_hit: mean(samples where algorithm == 'first_hit')}
      - where: part == 'formulas'
      - select: [edge, confidence, first_hit, algorithm, samples]
      - {pivot: algorithm, values: samples}
      - {join: printed, on: [edge, confidence], prefix: published_}
      - select: [confidence, {published: published_samples}, first_hit, clt, chebyshev, hoeffding]

figures:
  draws:
    title: Draws that standard sampling needs on G1
    from: totals
    steps:
      - {unpivot: [first_hit, clt, chebyshev, hoeffding], names: rule, values: samples}
    x: confidence
    y: samples
    series: rule
    published: published
    y_label: draws over all edges
    log: [y]

claims:
  - id: S1a
    claim: Table 3's counts bring each sample mean within 0.001 of the true mean, at the stated confidence.
    source: Section 5, equation 6 and Table 3
    test: The paper prints each edge's distribution, so we compute the exact chance for each printed count. Its limit is the stated confidence.
    note: Counts that are too small understate the cost of the baseline, so they do not favour the automata.
    shown_in: accuracy
    from: printed
    steps:
      - where: edge != 'total'
      - {join: instances.precision, on: [edge, samples]}
    checks: {name: the chance of an error below 0.001, measured: chance, at_least: confidence, at: [edge, confidence]}
  - id: T3
    claim: The normal approximation gives the totals of Table 3.
    ours: true
    note: Of our rules that use the confidence, this one needs the fewest draws.
    from: totals
    checks: {name: the draws, measured: clt, published: published, at: [confidence]}

readings:
  - {label: error relative to the mean, set: {relative: true}}
  - {label: risk split over 5 edges, set: {split: 5}}
