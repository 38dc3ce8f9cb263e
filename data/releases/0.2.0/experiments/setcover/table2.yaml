extends: _table2-printed.yaml
title: Table 2 and Figure 2, tuning the annealer
about: >-
  An audit of the printed Taguchi grid, and the same experiment on a random matrix of scp41's class.
  Its costs need not be on the printed scale. The spec table2-scp41 runs on the file itself, and tests
  the printed costs.
errata:
  - The L_i of equation 6 is the SB of Table 2.

instances: [scp41-like-1]
labels: {scp41-like-1: a random matrix like scp41}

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
    note: If the cap counts temperatures, it ends only run 3 early, so chance decides its best level.
    from: _levels
    checks:
      - {measured: level, published: published_level, published_runs: 3, at: [factor]}
  - id: SC3a
    claim: On a matrix of scp41's class, the 27 runs rank much as in Table 2.
    ours: true
    from: _ranking
    checks:
      - {name: rank correlation, measured: correlation, at_least: 0.8}
  - id: SC4a
    claim: On a matrix of scp41's class, the levels that the new grid favours beat its best run.
    ours: true
    shown_in: taguchi_confirmation
    from: _confirmation
    checks:
      - {better: chosen, than: [best_row], among: design_row}

# table2-scp41 tries more of the annealer's moves.
readings:
  - {label: cap counts moves, set: {max_iter_counts: moves}}   # cheap enough for all 30 replicates
  - {label: flip and repair, set: {move: flip_repair}, replicates: 10}
  - {label: another matrix, swap: {scp41-like-1: scp41-like-2}, replicates: 10}
