extends: _paper.yaml
title: Table 3 and Figure 7, the heuristic against annealing
about: >-
  The paper's 20 instances are lost. The stand-ins have the printed nodes, edges and cost sums, so they
  test the table's claims but not its cells. Like the printed rows, they are two instances that grow
  by blocks of 100 nodes, and not 20 independent trials.
errata:
  - The annealing times of rows 19 and 20 reverse the order of rows 3 to 18, and may be swapped.

parts:
  paper:
    instances:   # `repro compare` counts a cluster as one instance
      - {name: standin01, tags: {cluster: odd}}
      - {name: standin02, tags: {cluster: even}}
      - {name: standin03, tags: {cluster: odd}}
      - {name: standin04, tags: {cluster: even}}
      - {name: standin05, tags: {cluster: odd}}
      - {name: standin06, tags: {cluster: even}}
      - {name: standin07, tags: {cluster: odd}}
      - {name: standin08, tags: {cluster: even}}
      - {name: standin09, tags: {cluster: odd}}
      - {name: standin10, tags: {cluster: even}}
      - {name: standin11, tags: {cluster: odd}}
      - {name: standin12, tags: {cluster: even}}
      - {name: standin13, tags: {cluster: odd}}
      - {name: standin14, tags: {cluster: even}}
      - {name: standin15, tags: {cluster: odd}}
      - {name: standin16, tags: {cluster: even}}
      - {name: standin17, tags: {cluster: odd}}
      - {name: standin18, tags: {cluster: even}}
      - {name: standin19, tags: {cluster: odd}}
      - {name: standin20, tags: {cluster: even}}
    algorithms:
      - {name: improvement, replicates: 1}
      - annealing
      - {name: chvatal, replicates: 1}
    replicates: 10   # the paper reports the best of ten annealing runs
  # No edge joins two blocks, so the optimal covers of the two largest instances hold those of all the others.
  optima:
    instances:
      - {name: standin19, tags: {cluster: odd}}
      - {name: standin20, tags: {cluster: even}}
    algorithms:
      - {name: exact, params: {by_component: true}}
    compare: false

published:
  printed: ../../data/setcover/table3_results.csv

tables:
  _printed:
    from: printed
    steps:
      - select:
          - {row: instance}
          - nodes
          - edges
          - cost_sum
          - {published_improvement: heuristic_cost}
          - {published_annealing: sa_cost}
          - {published_reduction: 100 * (sa_cost - heuristic_cost) / sa_cost}
  _rows:   # each stand-in finds its printed row by its three sizes
    from: instances
    steps:
      - select: [instance, cluster, {nodes: rows}, edges, cost_sum]
      - {join: _printed, on: [nodes, edges, cost_sum]}
  _components:
    from: runs.components
    steps:
      - select: [cluster, first_row, cost]
  _optima:
    from: _rows
    steps:
      - {join: _components, on: [cluster]}
      - where: first_row <= nodes
      - group: [instance]
        compute: {exact: sum(cost)}
  _best:
    steps:
      - where: part == 'paper'
      - group: [instance, algorithm]
        compute: {cost: min(objective), chosen: "at_min(chosen, objective)"}
      - {join: _optima, on: [instance]}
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
    labels: {improvement: heuristic, annealing: annealing, exact: optimum}
  gaps:
    title: Percent above the proven optimum, over the 20 stand-ins
    from: _best
    steps:
      - {join: _rows, on: [instance]}
      - group: [algorithm]
        compute:
          mean_gap: value(mean(gap))
          least_gap: min(gap)
          greatest_gap: max(gap)
          percent_chosen: value(mean(100 * chosen / nodes))
    digits: {mean_gap: 1, least_gap: 1, greatest_gap: 1, percent_chosen: 1}
  growth:
    title: Exponent with which the printed times grow in the number of nodes
    from: printed
    steps:
      - group: []
        compute:
          heuristic: slope(ln(heuristic_seconds), ln(nodes))
          annealing: slope(ln(sa_seconds), ln(nodes))
          rows_where_heuristic_is_slower: count(heuristic_seconds > sa_seconds)
    digits: {heuristic: 2, annealing: 2}

figures:
  figure7:
    title: "Figure 7: cost saved by the heuristic against annealing"
    caption: >-
      100 (annealing - heuristic) / annealing. The figure is lost, so this formula is assumed, and the
      published values are computed from Table 3.
    from: _costs
    kind: bars
    x: row
    y: reduction
    published: published_reduction
    x_label: row of Table 3
    y_label: cost saved (%)

claims:
  - id: SC6a
    claim: In Table 3, the heuristic usually beats the best of ten annealing runs.
    from: _printed
    steps:
      - group: []
        compute: {wins: count(published_reduction > 0), saved: value(mean(published_reduction))}
    checks:
      - {name: wins of 20, measured: wins, above: 10}
      - {name: mean percent saved, measured: saved, above: 0}
  - id: SC6b
    claim: On instances like Table 3's, the heuristic usually beats the best of ten annealing runs.
    from: _costs
    steps:
      - group: []
        compute:
          wins: count(reduction > 0)
          saved: value(mean(reduction))
          published_wins: count(published_reduction > 0)
          published_saved: value(mean(published_reduction))
    checks:
      - {name: wins of 20, measured: wins, published: published_wins, above: 10}
      - {name: mean percent saved, measured: saved, published: published_saved, above: 0}
  - id: SC7
    claim: The heuristic's covers are close to optimal.
    note: The paper gives no figure; we take "close" to mean within 5% on average.
    from: gaps
    steps:
      - where: algorithm == 'improvement'
    checks:
      - {name: mean percent above the optimum, measured: mean_gap, at_most: 5}
  - id: SC8
    claim: The heuristic's run time grows more slowly with size than that of annealing.
    note: Judged on the printed times, by the slope of log time against log nodes.
    from: growth
    checks:
      - {name: exponent, measured: heuristic, below: annealing}

readings:
  - set: {drop: [useless, covered]}
  - set: {improvement.prune: true}
  - set: {prune_moves: true}
  - set: {move: flip}
  - {label: second draw, swap: {"standin{01..20}": "blocks-2-{01..20}"}}
  - {label: third draw, swap: {"standin{01..20}": "blocks-3-{01..20}"}}
  - {label: fourth draw, swap: {"standin{01..20}": "blocks-4-{01..20}"}}
  - {label: "spread: 1", swap: {"standin{01..20}": "blocks-1-{01..20}"}, set: {spread: 1}}
  - {seed: 2}
