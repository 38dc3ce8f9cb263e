# The paper's Taguchi experiment, which table2.yaml and table2-scp41.yaml run on different instances.
extends: _paper.yaml
algorithms: [annealing]
replicates: 3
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

tables:
  _printed_grid:
    from: printed
    steps:
      - select: [{design_row: run}, {mean: (y1 + y2 + y3) / 3}, sb, sn]
  table2:
    title: "Table 2: the L27 grid, printed and run again"
    from: taguchi_grid
    steps:
      - {join: _printed_grid, on: [design_row], prefix: published_}
      - select: [design_row, alpha, moves_per_temp, t0, t_final, max_iter, published_mean, mean, published_sn, sn]
    labels: {design_row: run, moves_per_temp: moves, mean: mean cost, sn: S/N}
    digits: {published_mean: 0, mean: 0, published_sn: 2, sn: 2}
  _levels:
    from: taguchi_effects
    steps:
      - where: chosen
      - {join: paper_choice, on: [factor], prefix: published_}
  _agreement:
    from: table2
    steps:
      - group: []
        compute:
          correlation: spearman(value(mean), published_mean)
          ratio: mean(value(mean) / published_mean)
  _confirmation:
    steps:
      - where: design_row in ['chosen', 'best_row']
