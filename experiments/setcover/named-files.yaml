extends: _paper.yaml
title: The OR-Library files that the paper names
about: >-
  The paper says that rows 19 and 20 of Table 3 come from scp41 and scp51. We set those rows beside bundled
  facts about the two files. We also ask how hard random matrices of the two classes are to solve exactly.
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
    labels: {published_cost: printed cost, published_chosen: printed columns chosen, cost_sum: sum of costs}
  proofs:
    title: Exact solution of random matrices of the two classes
    steps:
      - select: [instance, {cost: objective}, bound, proven_optimal, nodes]

claims:
  - id: SC9
    claim: Rows 19 and 20 of Table 3 are the OR-Library instances scp41 and scp51.
    source: Section 6, and the note under Table 3
    test: >-
      We hold the printed rows against the files. The heuristic covers a new row of the matrix with each column,
      so it cannot choose more columns than the file has rows.
    note: >-
      The two instances may have been adapted from the files in a way that the paper does not describe.
    from: named_files
    checks:
      - {cells: [cost_sum, columns], at: [instance]}
      - {name: the size of the file, measured: rows, at_least: published_chosen, at: [instance]}
  - id: SC10
    claim: GAMS ran out of resources when it was to solve the paper's instances exactly.
    source: Section 7
    untestable: The instances are lost, and the paper does not name its solver, licence or computer.
  - id: SC10a
    claim: Random matrices of the classes of scp41 and scp51 are solved exactly within 10,000 branch-and-bound nodes.
    ours: true
    note: This says nothing about the paper's own instances.
    steps:
      - {group: [], compute: {unsolved: count(not proven_optimal)}}
    checks:
      - {name: the matrices without a proof, measured: unsolved, at_most: 0}

readings:
  - label: ten other matrices
    swap: {"scp41-like-{1..5}": "scp41-like-{6..10}", "random-200x2000-2-{1..5}": "random-200x2000-2-{6..10}"}
