extends: _paper.yaml
title: Table 3 and Figure 7, the heuristic against annealing
about: >-
  The paper's 20 instances are lost. The stand-ins have the printed nodes, edges and cost sums, so they
  test the table's claims but not its cells. As the printed rows seem to be, they are two instances that
  grow by blocks of 100 nodes, and not 20 independent trials.
errata:
  - The annealing times of rows 19 and 20 reverse the order of rows 3 to 18, and may be swapped.

instances:   # `repro compare` counts a cluster as one instance
  - {name: standin01, tags: {row: 1, cluster: odd}}
  - {name: standin02, tags: {row: 2, cluster: even}}
  - {name: standin03, tags: {row: 3, cluster: odd}}
  - {name: standin04, tags: {row: 4, cluster: even}}
  - {name: standin05, tags: {row: 5, cluster: odd}}
  - {name: standin06, tags: {row: 6, cluster: even}}
  - {name: standin07, tags: {row: 7, cluster: odd}}
  - {name: standin08, tags: {row: 8, cluster: even}}
  - {name: standin09, tags: {row: 9, cluster: odd}}
  - {name: standin10, tags: {row: 10, cluster: even}}
  - {name: standin11, tags: {row: 11, cluster: odd}}
  - {name: standin12, tags: {row: 12, cluster: even}}
  - {name: standin13, tags: {row: 13, cluster: odd}}
  - {name: standin14, tags: {row: 14, cluster: even}}
  - {name: standin15, tags: {row: 15, cluster: odd}}
  - {name: standin16, tags: {row: 16, cluster: even}}
  - {name: standin17, tags: {row: 17, cluster: odd}}
  - {name: standin18, tags: {row: 18, cluster: even}}
  - {name: standin19, tags: {row: 19, cluster: odd}}
  - {name: standin20, tags: {row: 20, cluster: even}}
replicates: 10   # the paper reports the best of ten annealing runs
parts:
  paper:
    algorithms:
      - {name: improvement, replicates: 1}
      - {name: annealing, basis: fitted, note: We chose its move and the meaning of its cap for their fit to Table 2.}
      - {name: chvatal, replicates: 1}
  optima: {algorithms: [{name: exact, replicates: 1}], compare: false}

published: {printed: ../../data/setcover/table3_results.csv}

tables:
  printed_rows:
    title: Table 3 as printed
    from: printed
    steps:
      - select: [{row: instance}, nodes, edges, cost_sum, heuristic_cost, sa_cost, heuristic_chosen, sa_chosen,
                 heuristic_seconds, sa_seconds]
    labels: {sa_cost: annealing cost, sa_chosen: annealing chosen, sa_seconds: annealing seconds}
    print: false
  _best:   # the best run of each method, beside the printed row
    steps:
      - {group: [row, algorithm], compute: {cost: min(objective), chosen: "at_min(chosen, objective)"}}
      - {join: printed_rows, on: [row]}
  table3:
    title: "Table 3: costs on the stand-ins, beside the printed costs on the lost instances"
    caption: Annealing shows the best of its ten runs.
    from: _best
    steps:
      - select: [row, nodes, edges, cost_sum, heuristic_cost, sa_cost, algorithm, cost]
      - {pivot: algorithm, values: cost}
      - select: [row, nodes, edges, cost_sum, {published_improvement: heuristic_cost}, improvement,
                 {published_annealing: sa_cost}, annealing, chvatal, exact]
    labels: {exact: optimum}
  facilities:
    title: "Table 3: facilities on the stand-ins, beside the printed numbers on the lost instances"
    from: _best
    steps:
      - select: [row, heuristic_chosen, sa_chosen, algorithm, chosen]
      - {pivot: algorithm, values: chosen}
      - select: [row, {published_improvement: heuristic_chosen}, improvement, {published_annealing: sa_chosen}, annealing]
    print: false
  savings:
    title: The heuristic against the best of ten annealing runs, over the 20 rows
    from: table3
    steps:
      - &saved
        derive:
          published_reduction: 100 * (1 - published_improvement / published_annealing)
          reduction: 100 * (1 - improvement / annealing)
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
      - derive: {gap: 100 * (cost / only(cost where algorithm == 'exact') - 1)}
        by: [row]
      - where: algorithm != 'exact'
      - group: [algorithm]
        compute:
          mean_gap: value(mean(gap))
          least_gap: min(gap)
          greatest_gap: max(gap)
          percent_chosen: 100 * value(mean(chosen / nodes))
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
    labels: {rows_where_heuristic_is_slower: rows where the heuristic is slower than one annealing run}
    digits: {heuristic: 2, annealing: 2}

figures:
  printed_savings:
    title: Cost saved by the heuristic against annealing, in the printed Table 3
    from: printed_rows
    steps: [derive: {saved: 100 * (1 - heuristic_cost / sa_cost)}]
    kind: bars
    x: row
    y: saved
    x_label: row of Table 3
    y_label: cost saved (%)
  figure7:
    title: "Figure 7: cost saved by the heuristic against annealing"
    caption: >-
      100 (annealing - heuristic) / annealing. The figure is lost, so this formula is assumed. Bars and
      diamonds are of different instances of the same size.
    from: table3
    steps: [*saved]
    kind: bars
    x: row
    y: reduction
    published: published_reduction
    x_label: row of Table 3
    y_label: cost saved (%)
    labels: {measured: our instances and our annealer, published: "the paper's lost instances"}

claims:
  - id: SC6a
    claim: Figure 7 shows the heuristic ahead of annealing on most of the 20 instances.
    source: Section 6, Figure 7
    test: We count the rows of the printed Table 3 in which the heuristic is cheaper. No run of ours enters.
    shown_in: printed_rows
    from: printed
    steps: [{group: [], compute: {wins: count(heuristic_cost < sa_cost)}}]
    checks: {name: the wins in 20 rows, measured: wins, above: 10}
  - id: SC6b
    claim: In general, the heuristic finds cheaper covers than the best of ten runs of tuned annealing.
    source: Sections 6 and 7
    central: true
    shown_in: [printed_savings, table3, figure7]
    untestable: >-
      The instances are lost, and so is the figure that shows the annealer's move. So both the data and the rival
      are ours, and our guess at that move decides which method wins (SC6c).
  - id: SC6c
    claim: On our instances, the heuristic finds cheaper covers than the best of ten runs of our annealer.
    ours: true
    shown_in: [savings, table3, figure7]
    from: savings
    checks: {name: the mean percentage saved, measured: saved_percent, above: 0}
  - id: SC7
    claim: The heuristic's covers are near the optimum.
    source: Abstract
    test: We take "near" as within 5% on average, on 20 instances of ours that have the printed sizes.
    from: gaps
    steps: [where: algorithm == 'improvement']
    checks: {name: the mean percentage above the optimum, measured: mean_gap, at_most: 5}
  - id: SC8
    claim: The heuristic curbs the growth of the run time, above all on large instances.
    source: Abstract, Sections 5 and 6
    test: >-
      The paper explains this as growth that is polynomial, and not exponential. So a power of the size must fit
      the printed times better than an exponential does. We compare the two correlations, and treat the 20 rows
      as a sample.
    shown_in: [printed_rows, growth]
    note: The number of steps, on which the paper's argument rests, is polynomial on any instance (SC12).
    from: printed
    steps:
      - group: []
        compute:
          lead: pearson(ln(heuristic_seconds), ln(nodes)) - pearson(ln(heuristic_seconds), nodes)
    checks: {name: the lead of the power's correlation, measured: lead, above: 0, published_runs: exact}
  - id: SC8b
    claim: The heuristic's printed times grow with a smaller exponent than those of annealing.
    ours: true
    shown_in: [growth, printed_rows]
    note: The paper does not say this. The annealer's iterations are capped, so even a linear method would fail here.
    from: growth
    checks: {name: the exponent of the heuristic's time, measured: heuristic, below: annealing}
  - id: SC11
    claim: The heuristic's time is competitive with that of annealing, which needs ten runs for its result.
    source: Sections 6 and 7
    test: We divide its printed time by ten times the printed time of one annealing run.
    shown_in: printed_rows
    from: printed_rows
    checks: {name: the ratio of the times, measured: heuristic_seconds / (10 * sa_seconds), at_most: 1, at: [row]}
  - id: SC12
    claim: On n nodes, the heuristic takes at most 2n steps.
    source: Section 5
    test: Each step places one facility, so the printed numbers of facilities count the steps.
    shown_in: printed_rows
    note: Each facility takes a new node, so n steps are enough on any instance.
    from: printed_rows
    checks: {name: the steps for each node, measured: heuristic_chosen / nodes, at_most: 2, at: [row]}
  - id: SC13
    claim: The two methods reach the costs, facility counts and times in the 20 rows of Table 3.
    source: Table 3
    untestable: The instances and the MATLAB programs are lost.

readings:
  - {label: covered nodes stay while useful, set: {drop: useless}}
  - {label: covered nodes leave at once, set: {drop: covered}}
  - {label: flip and repair, set: {move: flip_repair}}
  - {label: flip without repair, set: {move: flip}}
  - {label: second draw, swap: {"standin{01..20}": "blocks-2-{01..20}"}}
  - {label: third draw, swap: {"standin{01..20}": "blocks-3-{01..20}"}}
  - {label: widely spread costs, swap: {"standin{01..20}": "blocks-1-{01..20}"}, set: {spread: 1}}
  # Each of these makes annealing at least ten times as costly.
  - {label: cap counts temperatures, set: {max_iter_counts: temperatures}, combine: false}
  - {label: annealing prunes, set: {prune_moves: true}, combine: false}
