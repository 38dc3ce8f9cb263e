# What Tables 3 and 6 share. Each has the parts `paper` and `optimum`.
extends: _paper.yaml
replicates: 30

tables:
  _optimum:
    steps:
      - where: part == 'optimum'
      - select: [instance, {optimum: objective}]
  _runs:
    steps:
      - where: part == 'paper'
      - {join: _optimum, on: [instance]}
      - derive: {gap_percent: 100 * (1 - objective / optimum)}
  heuristics:
    title: The two heuristics under the paper's stopping rule
    caption: >-
      Evaluations count the work that the paper describes. Effort follows the CPU time of our code, which scores a
      neighbour by a table lookup. The spec fqmclam/effort compares the two at equal effort.
    from: _runs
    steps:
      - group: [part, algorithm]
        compute:
          total: mean(objective)
          worst: min(objective)
          best: max(objective)
          gap_percent: mean(gap_percent)
          evaluations: mean(work)
          effort: mean(effort)
          one_stop_share: mean(one_stop_share)
    labels: {part: stopping rule, paper: the paper's}
    digits: {total: 0, worst: 0, best: 0, gap_percent: 1, evaluations: 0, effort: 0, one_stop_share: 2}
