# Tables 5 and 6 as one table, for the specs that cover both graphs.
extends: _paper.yaml

published:
  table5: ../../data/smclp/table5.csv
  table6: ../../data/smclp/table6.csv

tables:
  _printed:
    from: table5
    steps:
      - append: table6
      - derive: {graph: "if(learning_rate < 0.01, 'G1', 'G2')"}
      - derive: {standard_at_99: only(standard_samples where standard_confidence == 0.99)}
        by: [graph]

  # The two rows that the paper's text highlights: 98% with 356 samples, and 100% with 409.
  _highlighted:
    from: _printed
    steps:
      - where: learning_rate in [0.009, 0.01]
