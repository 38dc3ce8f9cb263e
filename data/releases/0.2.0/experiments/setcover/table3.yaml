extends: _table3-costs.yaml
title: Table 3 and Figure 7, the heuristic against annealing
about: >-
  The paper's 20 instances are lost. The stand-ins have the printed nodes, edges and cost sums, so they
  test the table's claims but not its cells. As the printed rows seem to be, they are two instances that
  grow by blocks of 100 nodes, and not 20 independent trials.
errata:
  - The annealing times of rows 19 and 20 reverse the order of rows 3 to 18, and may be swapped.

tables:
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
  figure7:
    title: "Figure 7: cost saved by the heuristic against annealing"
    caption: >-
      100 (annealing - heuristic) / annealing. The figure is lost, so this formula is assumed. Bars and
      diamonds are of different instances of the same size.
    from: _costs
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
    shown_in: [table3, figure7]
    from: _printed
    steps: [{group: [], compute: {wins: count(published_reduction > 0)}}]
    checks: {name: wins of 20, measured: wins, above: 10}
  - id: SC6b
    claim: In general, the heuristic finds cheaper covers than the best of ten runs of tuned annealing.
    source: Sections 6 and 7
    note: The annealer's move is lost, and with either of two other moves the heuristic wins.
    from: savings
    checks: {name: mean percent saved, measured: saved_percent, above: 0}
  - id: SC7
    claim: The heuristic's covers are near the optimum.
    source: Abstract
    shown_in: gaps
    from: _best
    steps: [{where: algorithm == 'improvement'}, {group: [], compute: {mean_gap: value(mean(gap))}}]
    checks: {name: mean percent above the optimum, measured: mean_gap, at_most: 5}
  - id: SC8
    claim: Compared with annealing, the heuristic curbs the growth of the run time, above all on large instances.
    source: Abstract
    note: >-
      We compare the slopes of log time against log nodes in Table 3. If the paper means only that the growth
      is polynomial, as its Section 6 says, that holds (SC12), and so does its claim of competitive time (SC11).
    from: growth
    checks: {name: exponent of the heuristic's time, measured: heuristic, below: annealing}
  - id: SC11
    claim: The heuristic's time is competitive with that of annealing, which needs ten runs for its result.
    source: Sections 6 and 7
    shown_in: []
    from: printed
    checks: {name: time over that of ten runs, measured: heuristic_seconds / (10 * sa_seconds), at_most: 1, at: [instance]}
  - id: SC12
    claim: On n nodes, the heuristic takes at most 2n steps.
    source: Section 5
    shown_in: []
    note: Each step places one facility on a new node, so n steps are enough on any instance.
    from: _best
    steps: [{where: algorithm == 'improvement'}]
    checks: {name: steps per node, measured: chosen / nodes, at_most: 2, at: [row]}
  - id: SC13
    claim: The two methods reach the costs, facility counts and times in the 20 rows of Table 3.
    source: Table 3
    untestable: The instances and the MATLAB programs are lost.
