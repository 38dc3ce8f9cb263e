extends: _taguchi.yaml
title: Table 2 and Figure 2, tuning the annealer
about: >-
  An audit of the printed Taguchi grid, and the same experiment on a random matrix of scp41's class.
  Its costs need not be on the printed scale; table2-scp41 runs on the file itself.
errata:
  - The L_i of equation 6 is the SB of Table 2.

instances: [scp41-like-1]

published:
  design:
    file: ../../data/setcover/l27_design.csv
    basis: recovered
    note: The paper does not print its array. Columns 1 to 5 of the standard L27 give its choice of levels.

tables:
  audit:
    title: SB and S/N, recomputed from the printed replicates
    from: printed
    steps:
      - derive: {published_sb: sb, published_sn: sn, sb: (y1^2 + y2^2 + y3^2) / 3, sn: -10 * log10(sb)}
      - select: [run, y1, y2, y3, published_sb, sb, published_sn, sn]
    labels: {sb: SB, sn: S/N}
    digits: {published_sb: 1, sb: 1, published_sn: 4, sn: 4}
  printed_effects:
    title: Main effects of the printed replicates
    from: printed
    steps:
      - select: [run, y1, y2, y3]
      - {unpivot: [y1, y2, y3], names: replicate, values: cost}
      - {join: design, on: [run]}
      - {effects: [alpha, moves_per_temp, t0, t_final, max_iter], values: cost, goal: smaller}
    digits: {mean_sn: 2, mean: 0, delta: 2}

figures:
  figure2:
    title: "Figure 2: main effects on S/N, from the printed replicates"
    caption: Higher is better.
    from: printed_effects
    x: value
    y: mean_sn
    panels: factor
    x_label: level
    y_label: mean S/N (dB)
    shared_y: true
    x_categories: true

claims:
  - id: SC1
    claim: Table 2's SB and S/N follow from its replicates.
    from: audit
    checks:   # to the printed digits
      - {name: SB, measured: sb, published: published_sb, within: 0.5, at: [run]}
      - {name: S/N, measured: sn, published: published_sn, within: 0.0001, at: [run]}
  - id: SC2a
    claim: The printed grid favours levels 1, 1, 3, 1 and 1.
    from: printed_effects
    steps:
      - where: chosen
      - {join: paper_choice, on: [factor], prefix: published_}
    checks:
      - {measured: level, published: published_level, at: [factor]}
  - id: SC2b
    claim: A new grid on a matrix of scp41's class favours levels 1, 1, 3, 1 and 1.
    note: Like the paper's, this is one grid of three replicates, so a weak factor's best level can be chance.
    from: _levels
    checks:
      - {measured: level, published: published_level, at: [factor]}
  - id: SC3a
    claim: On a matrix of scp41's class, the 27 runs rank as in Table 2.
    from: _agreement
    checks:
      - {name: rank correlation, measured: correlation, at_least: 0.8}
  - id: SC4a
    claim: On a matrix of scp41's class, the chosen levels beat the grid's best row.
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
  - {label: second matrix, swap: {scp41-like-1: scp41-like-2}}
  - {label: third matrix, swap: {scp41-like-1: scp41-like-3}}
  - {seed: 2}
  - {seed: 3}
