extends: _paper.yaml
title: The OR-Library files that the paper names
about: >-
  The paper says that rows 19 and 20 of Table 3 are scp41 and scp51, and turns to heuristics because
  problems of this size are hard to solve exactly. The first is checked against bundled facts about
  the two files, and the second on random matrices of their classes.
errata:
  - Section 6 speaks of 200 constraints for 1000 demand points. scp41 has 200 demand points and 1000 sites.

instances:
  - "scp41-like-{1..5}"
  - {name: "random-200x2000-2-{1..5}", basis: stand-in, note: "Random matrices of scp51's class, not the file itself."}
algorithms:
  - {name: exact, params: {node_limit: 10000}}

published:
  printed: ../../data/setcover/table3_results.csv
  files: {file: ../../data/setcover/optima.csv, basis: original}
  names: {rows: [{row: 19, instance: scp41}, {row: 20, instance: scp51}]}

tables:
  _printed:
    from: printed
    steps:
      - select: [{row: instance}, {columns: nodes}, cost_sum, {cost: heuristic_cost}, {chosen: heuristic_chosen}]
  named_files:
    title: Rows 19 and 20 of Table 3, beside the files
    from: names
    steps:
      - {join: files, on: [instance]}
      - {join: _printed, on: [row], prefix: published_}
      - select: [row, instance, published_columns, columns, published_cost_sum, cost_sum, published_cost, optimum,
                 published_chosen, rows]
    labels: {published_cost: printed cost, published_chosen: printed columns chosen}
  proofs:
    title: Exact solution of random matrices of the two classes
    steps:
      - select: [instance, {cost: objective}, bound, proven_optimal, nodes]

claims:
  - id: SC9
    claim: Rows 19 and 20 of Table 3 are the OR-Library files scp41 and scp51.
    note: A greedy method covers a new row with each column, so it cannot choose more columns than there are rows.
    from: named_files
    checks:
      - {name: cost sum, measured: cost_sum, published: published_cost_sum, at: [instance]}
      - {name: columns, measured: columns, published: published_columns, at: [instance]}
      - {name: rows, measured: rows, at_least: published_chosen, at: [instance]}
  - id: SC10
    claim: Instances of the size of scp41 and scp51 are out of reach of exact methods.
    note: Judged on work, with a limit of 10,000 branch-and-bound nodes.
    from: runs
    steps:
      - group: []
        compute: {solved: percent(proven_optimal)}
    checks:
      - {name: percent proven optimal, measured: solved, below: 50}

readings:
  - label: ten other matrices
    swap: {"scp41-like-{1..5}": "scp41-like-{6..10}", "random-200x2000-2-{1..5}": "random-200x2000-2-{6..10}"}
