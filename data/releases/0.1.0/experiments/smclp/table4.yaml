extends: _standard.yaml
title: "Table 4: standard sampling on G2"
errata:
  - The printed totals are 7 to 11 above the sums of their columns, as if each cell were a truncated average.
  - The rows seem to be numbered differently from Table 2. The three largest, e5, e16 and e20, each come one line after one of the three widest distributions.
  - A distribution that both graphs have gets more draws here than in Table 3, which no rule based on the distribution and the confidence can give.

instances: [g2_grid]

published:
  lengths: ../../data/smclp/table2.csv
  printed: ../../data/smclp/table4.csv

tables:
  table4: {title: "Table 4: draws of each edge of G2", from: _cells, print: false}

claims:
  - id: S1b
    claim: Table 4's counts bring each sample mean within 0.001 of the true mean with probability 0.99.
    from: accuracy
    checks:
      - {name: chance, measured: chance, at_least: 0.99, published: 0.99, at: [edge]}
  - id: T4
    claim: Table 4's counts are those that the stated rule requires.
    note: The normal approximation is the cheapest reading that heeds the confidence.
    from: totals
    checks:
      - {name: draws, measured: clt, published: published, within: 50%, at: [confidence]}
