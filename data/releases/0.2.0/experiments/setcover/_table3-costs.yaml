# The tables of costs that Table 3, Figure 7 and their claims rest on.
extends: _standins.yaml
published:
  printed: ../../data/setcover/table3_results.csv

tables:
  _printed:
    from: printed
    steps:
      - select: [{row: instance}, nodes, edges, cost_sum,
                 {published_improvement: heuristic_cost}, {published_annealing: sa_cost},
                 {published_reduction: 100 * (sa_cost - heuristic_cost) / sa_cost}]
  _rows:   # each stand-in finds its printed row by its three sizes
    from: instances
    steps:
      - select: [instance, cluster, {nodes: rows}, edges, cost_sum]
      - {join: _printed, on: [nodes, edges, cost_sum]}
  _optima:
    from: runs.components
    steps:
      - where: algorithm == 'exact'
      - select: [cluster, first_row, cost]
      - {join: _rows, on: [cluster]}
      - where: first_row <= nodes
      - {group: [instance], compute: {exact: sum(cost)}}
  _best:
    steps:
      - where: part == 'paper'
      - {group: [instance, algorithm], compute: {cost: min(objective), chosen: "at_min(chosen, objective)"}}
      - {join: _optima, on: [instance]}
      - {join: _rows, on: [instance]}
      - derive: {gap: 100 * (cost / exact - 1)}
  _costs:
    from: _best
    steps:
      - select: [instance, algorithm, cost, exact]
      - {pivot: algorithm, values: cost}
      - {join: _rows, on: [instance]}
      - derive: {reduction: 100 * (annealing - improvement) / annealing}
  table3:
    title: "Table 3: costs on the stand-ins, beside the printed costs on the lost instances"
    caption: Annealing shows the best of its ten runs.
    from: _costs
    steps:
      - select: [row, nodes, edges, cost_sum, published_improvement, improvement, published_annealing, annealing,
                 chvatal, exact]
    labels: {exact: optimum}
  facilities:
    title: "Table 3: facilities on the stand-ins, beside the printed numbers on the lost instances"
    from: _best
    steps:
      - select: [{instance: row}, algorithm, chosen]
      - {pivot: algorithm, values: chosen}
      - {join: printed, on: [instance]}
      - select: [{row: instance}, {published_improvement: heuristic_chosen}, improvement,
                 {published_annealing: sa_chosen}, annealing]
    print: false
  savings:
    title: The heuristic against the best of ten annealing runs, over the 20 rows
    from: _costs
    steps:
      - group: []
        compute:
          published_wins: count(published_reduction > 0)
          wins: count(reduction > 0)
          published_saved_percent: value(mean(published_reduction))
          saved_percent: value(mean(reduction))
    digits: {published_saved_percent: 1, saved_percent: 1}
  gaps:
    title: Percent above the proven optimum, over the 20 stand-ins
    from: _best
    steps:
      - group: [algorithm]
        compute:
          mean_gap: value(mean(gap))
          least_gap: min(gap)
          greatest_gap: max(gap)
          percent_chosen: value(mean(100 * chosen / nodes))
    digits: {mean_gap: 1, least_gap: 1, greatest_gap: 1, percent_chosen: 1}
