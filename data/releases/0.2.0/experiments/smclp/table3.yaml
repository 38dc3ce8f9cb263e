extends: _standard.yaml
title: "Table 3: standard sampling on G1"
errata:
  - No row of Tables 3 and 4 rises steadily with the confidence. The counts may come from a random procedure that the paper does not describe.

instances: [g1_edges]

published: {printed: ../../data/smclp/table3.csv}

tables:
  table3: {title: "Table 3: draws of each edge of G1", from: _cells, print: false}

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
    note: Counts that are too small understate the cost of the baseline, so they do not favour the automata.
    from: _chances
    checks: {name: chance of an error below 0.001, measured: chance, at_least: confidence, at: [edge, confidence]}
  - id: T3
    claim: The normal approximation gives the totals of Table 3.
    ours: true
    note: Of our rules that use the confidence, this one needs the fewest draws.
    from: totals
    checks: {name: draws, measured: clt, published: published, at: [confidence]}
