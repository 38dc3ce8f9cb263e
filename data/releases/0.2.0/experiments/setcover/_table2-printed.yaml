# Table 2 and Figure 2, computed from the printed replicates alone.
extends: _taguchi.yaml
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
