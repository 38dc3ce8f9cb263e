extends: _paper.yaml
title: Table 2 and Figure 2, tuning the annealer
about: >-
  An audit of the printed Taguchi grid, and the same experiment on a random matrix of scp41's class.
  Its costs need not be on the printed scale. The spec table2-scp41 runs on the file itself, and tests
  the printed costs.
errata:
  - The L_i of equation 6 is the SB of Table 2.

instances: [scp41-like-1]
labels: {scp41-like-1: a random matrix like scp41}
algorithms: [annealing]
replicates: 30   # the paper has 3
taguchi:
  factors:   # Table 1
    alpha: [0.999, 0.95, 0.9]
    moves_per_temp: [100, 50, 20]
    t0: [0.5, 1, 10]
    t_final: [0.001, 0.1, 0.2]
    max_iter: [20000, 10000, 5000]
  array: L27
  confirm: 30

published:
  printed: ../../data/setcover/table2_taguchi.csv
  paper_choice:
    rows:
      - {factor: alpha, level: 1}
      - {factor: moves_per_temp, level: 1}
      - {factor: t0, level: 3}
      - {factor: t_final, level: 1}
      - {factor: max_iter, level: 1}
  design:
    file: ../../data/setcover/l27_design.csv
    basis: recovered
    note: The paper does not print its array. Columns 1 to 5 of the standard L27 give its choice of levels.

tables:
  _printed_grid:
    from: printed
    steps:
      - select: [{design_row: run}, {mean: (y1 + y2 + y3) / 3}, sn]
  table2:
    title: "Table 2: the L27 grid, printed and run again"
    from: taguchi_grid
    steps:
      - select: [design_row, alpha, moves_per_temp, t0, t_final, max_iter, mean, sn]
      - {beside: _printed_grid, on: [design_row]}
    labels: {alpha: cooling, moves_per_temp: moves, t0: first T, t_final: final T, max_iter: cap, mean: mean cost}
    digits: {published_mean: 0, mean: 0, published_sn: 2, sn: 2}
  audit:
    title: SB and S/N, recomputed from the printed replicates
    from: printed
    steps:
      - derive: {published_sb: sb, published_sn: sn, sb: (y1^2 + y2^2 + y3^2) / 3, sn: -10 * log10(sb)}
      - select: [run, y1, y2, y3, published_sb, sb, published_sn, sn]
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
    source: Table 2, equations 5 and 6
    from: audit
    checks:
      # The table prints SB to seven significant digits.
      - {name: SB, measured: "if(sb < 1e6, sb, round(sb))", published: published_sb, at: [run]}
      - {name: S/N, measured: sn, published: published_sn, at: [run]}
  - id: SC2a
    claim: The grid of Table 2 favours levels 1, 1, 3, 1 and 1.
    source: Section 4.2, Figure 2
    test: The paper does not print its array, so we compute the main effects of its replicates with the standard L27.
    from: printed_effects
    steps:
      - where: chosen
      - {beside: paper_choice, on: [factor]}
    checks:
      - {cells: [level], at: [factor]}
  - id: SC2b
    claim: A new grid on a matrix of scp41's class favours the paper's levels 1, 1, 3, 1 and 1.
    ours: true
    shown_in: taguchi_effects
    from: taguchi_effects
    steps: [where: chosen, {beside: paper_choice, on: [factor]}]
    checks:
      - {measured: level, published: published_level, published_runs: 3, at: [factor]}
  - id: SC3a
    claim: On a matrix of scp41's class, the 27 runs rank much as in Table 2.
    ours: true
    shown_in: table2
    steps:
      - where: not (design_row in ['chosen', 'best_row'])
      - {group: [design_row], compute: {mean: mean(objective)}}
      - {beside: _printed_grid, on: [design_row]}
      - {group: [], compute: {correlation: "spearman(mean, published_mean)"}}
    checks:
      - {name: the rank correlation, measured: correlation, at_least: 0.8}
  - id: SC4a
    claim: On a matrix of scp41's class, the levels that the new grid favours beat its best run.
    ours: true
    shown_in: taguchi_confirmation
    note: 20,000 moves cool the annealer only from 10 to 8.2. The paper makes no such confirmation run.
    steps: [where: "design_row in ['chosen', 'best_row']"]
    checks:
      - {better: chosen, than: [best_row], among: design_row}

# table2-scp41 tries more of the annealer's moves.
readings:
  - {label: cap counts temperatures, set: {max_iter_counts: temperatures}, replicates: 10, combine: false}
  - {label: flip and repair, set: {move: flip_repair}}
  - {label: another matrix, swap: {scp41-like-1: scp41-like-2}}
