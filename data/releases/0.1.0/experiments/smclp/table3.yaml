extends: _standard.yaml
title: "Table 3: standard sampling on G1"
errata:
  - No row of Tables 3 and 4 rises steadily with the confidence, as a least sufficient count must.

instances: [g1_grid]

published:
  lengths: ../../data/smclp/table1.csv
  printed: ../../data/smclp/table3.csv

tables:
  table3: {title: "Table 3: draws of each edge of G1", from: _cells, print: false}

claims:
  - id: S1a
    claim: Table 3's counts bring each sample mean within 0.001 of the true mean with probability 0.99.
    from: accuracy
    checks:
      - {name: chance, measured: chance, at_least: 0.99, published: 0.99, at: [edge]}
  - id: T3
    claim: Table 3's counts are those that the stated rule requires.
    note: The normal approximation is the cheapest reading that heeds the confidence.
    from: totals
    checks:
      - {name: draws, measured: clt, published: published, within: 50%, at: [confidence]}
