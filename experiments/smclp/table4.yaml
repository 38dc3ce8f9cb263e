extends: table3.yaml
title: "Table 4: standard sampling on G2"
errata:
  - The printed totals are 7 to 11 above the sums of their columns, as if each cell were a truncated average.
  - The rows seem to be numbered differently from Table 2. The three largest, e5, e16 and e20, each come one line after one of the three widest distributions.
  - A distribution that both graphs have usually gets more draws here than in Table 3. A confidence that is split over more edges, as Section 5 allows, may be the reason.

instances: [g2_edges]

published: {printed: ../../data/smclp/table4.csv}

tables:
  table3: null
  table4:
    title: "Table 4: draws of each edge of G2"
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

figures:
  draws:
    title: Draws that standard sampling needs on G2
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
  - id: S1b
    claim: Table 4's counts bring each sample mean within 0.001 of the true mean, at the stated confidence.
    source: Section 5, equation 6 and Table 4
    ours: true
    note: This tests the statement of S1a on the second graph. It counts for the paper only once, as S1a.
    shown_in: accuracy
    from: printed
    steps:
      - where: edge != 'total'
      - {join: instances.precision, on: [edge, samples]}
    checks: {name: the chance of an error below 0.001, measured: chance, at_least: confidence, at: [edge, confidence]}
  - id: T4
    claim: The normal approximation gives the totals of Table 4.
    ours: true
    note: Of our rules that use the confidence, this one needs the fewest draws.
    from: totals
    checks: {name: the draws, measured: clt, published: published, at: [confidence]}
