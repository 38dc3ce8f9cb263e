# Needs OR-Library's scp41: run `repro fetch scp41`, or put the file under a folder in REPRO_DATA.
extends: _taguchi.yaml
title: Table 2 on scp41
about: >-
  The paper's Taguchi experiment, run again on the OR-Library file that it most likely used. As Table 1
  words it, the iteration cap counts turns of the main loop, which we take to be temperatures.

instances:
  - name: scp41
    basis: recovered
    note: The text names scp41 and its size, and the best printed cost, 438, lies just above its optimum of 429.

figures:
  costs:
    title: Mean cost of each run of Table 2, on scp41
    from: table2
    steps:   # the means of _costs have intervals
      - select: [design_row, alpha, moves_per_temp, t0, t_final, max_iter, published_sn, sn]
      - {join: _costs, on: [design_row]}
    kind: points
    x: design_row
    y: mean
    published: published_mean
    x_label: run of the Taguchi design
    y_label: mean cost
    labels: {measured: our annealer, published: "the paper (mean of 3)"}

claims:
  - id: SC3b
    claim: Annealing reaches the costs of Table 2 in its 27 runs.
    source: Table 2
    note: Printed runs 1 to 9 tend to cost more as the cap falls. Ours do so only if the cap counts moves.
    from: _costs
    checks:
      - {name: mean cost, measured: mean, published: published_mean, published_runs: 3, at: [design_row]}
  - id: SC3c
    claim: On scp41, the 27 runs rank much as in Table 2.
    ours: true
    from: _ranking
    checks:
      - {name: rank correlation, measured: correlation, at_least: 0.8}
  - id: SC2c
    claim: A new grid on scp41 favours the paper's levels 1, 1, 3, 1 and 1.
    ours: true
    shown_in: taguchi_effects
    note: If the cap counts temperatures, it ends only run 3 early, so chance decides its best level.
    from: _levels
    checks:
      - {measured: level, published: published_level, published_runs: 3, at: [factor]}
  - id: SC4b
    claim: On scp41, the levels that the new grid favours beat its best run.
    ours: true
    shown_in: taguchi_confirmation
    from: _confirmation
    checks:
      - {better: chosen, than: [best_row], among: design_row}

readings:
  - {label: cap counts moves, set: {max_iter_counts: moves}}   # cheap enough for all 30 replicates
  - {label: flip and repair, set: {move: flip_repair}, replicates: 10}
  - {label: flip without repair, set: {move: flip}, replicates: 10}
  # Pruning makes a move about ten times as costly, so these run only with the cap on moves.
  - &pruning
    label: pruning, cap counts moves
    set: {prune_moves: true, max_iter_counts: moves}
    replicates: 10
    combine: false
  - <<: *pruning
    label: greedy repair, pruning, cap counts moves
    set: {repair: greedy, prune_moves: true, max_iter_counts: moves}
  - <<: *pruning
    label: flip, greedy repair, pruning, cap counts moves
    set: {move: flip_repair, repair: greedy, prune_moves: true, max_iter_counts: moves}
  - <<: *pruning
    label: flip, random repair, pruning, cap counts moves
    set: {move: flip_repair, prune_moves: true, max_iter_counts: moves}
