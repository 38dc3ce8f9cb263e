# The paper's Taguchi experiment, which table2.yaml and table2-scp41.yaml run on different instances.
extends: _paper.yaml
algorithms:
  - name: annealing
    # Table 1 calls max_iter the "maximum iterations of the main loop", apart from the iterations at each temperature.
    params: {max_iter_counts: temperatures}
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
  _costs:
    steps:
      - where: not (design_row in ['chosen', 'best_row'])
      - {group: [design_row], compute: {mean: mean(objective)}}
      - {beside: _printed_grid, on: [design_row]}
  _ranking:
    from: _costs
    steps:
      - {group: [], compute: {correlation: "spearman(value(mean), published_mean)"}}
  _levels:
    from: taguchi_effects
    steps:
      - where: chosen
      - {beside: paper_choice, on: [factor]}
  _confirmation:
    steps:
      - where: design_row in ['chosen', 'best_row']
