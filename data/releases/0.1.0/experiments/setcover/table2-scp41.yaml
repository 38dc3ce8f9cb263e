# Needs OR-Library's scp41: run `repro fetch scp41`, or put the file under a folder in REPRO_DATA.
extends: _taguchi.yaml
title: Table 2 on scp41
about: The paper's Taguchi experiment, run again on the OR-Library file that it most likely used.

instances:
  - name: scp41
    basis: recovered
    note: The text names scp41 and its size, and the best printed cost, 438, lies just above its optimum of 429.

figures:
  costs:
    title: Mean cost of each run on scp41
    from: table2
    steps:
      - derive: {mean: value(mean)}
    kind: points
    x: design_row
    y: mean
    published: published_mean
    x_label: run
    y_label: mean cost of three replicates

claims:
  - id: SC2c
    claim: A new grid on scp41 favours levels 1, 1, 3, 1 and 1.
    note: Like the paper's, this is one grid of three replicates, so a weak factor's best level can be chance.
    from: _levels
    checks:
      - {measured: level, published: published_level, at: [factor]}
  - id: SC3b
    claim: On scp41, the 27 runs rank as in Table 2 and cost about as much.
    note: The tolerance, twice the sampling error of one printed mean, tests the scale and not equality.
    from: _agreement
    checks:
      - {name: rank correlation, measured: correlation, at_least: 0.8}
      - {name: ratio to the printed cost, measured: ratio, published: 1, within: 15%}
  - id: SC4b
    claim: On scp41, the chosen levels beat the grid's best row.
    note: The paper has no confirmation run; this is ours.
    from: _confirmation
    checks:
      - {better: chosen, than: [best_row], among: design_row}

readings:
  - set: {max_iter_counts: temperatures}
  - set: {prune_moves: true}
  - {label: greedy repair and pruning, set: {repair: greedy, prune_moves: true}}
  - {label: "flips, greedy repair", set: {move: flip_repair, repair: greedy, prune_moves: true}}
  - {label: "flips, random repair", set: {move: flip_repair, prune_moves: true}}
  - set: {move: flip}
  - {seed: 2}
  - {seed: 3}
