# Figure 6's quantity, as a table and two figures.
extends: _runs.yaml
tables:
  _lengths:
    steps:
      - {group: [instance, p, algorithm], compute: {length: value(mean(objective))}}
  _errors:
    steps:
      - where: algorithm == 'dla'
      - select: [instance, p, replicate, objective]
      - {join: _lengths, on: [instance, p]}
      - where: algorithm != 'dla'
      - derive: {error: 100 * (objective - length) / objective}
  # The mean over the instances comes first, so that an interval reflects the DLA's replicates alone.
  _means:
    from: _errors
    steps:
      - {group: [p, algorithm, replicate], compute: {error: value(mean(error))}}
      - {group: [p, algorithm], compute: {error: mean(error)}}
  _wins:
    from: _errors
    steps:
      - {group: [p, algorithm, instance], compute: {error: value(mean(error))}}
      - {group: [p, algorithm], compute: {wins: count(error < 0)}}
      - {pivot: algorithm, values: wins, prefix: wins_over_}
  relative_error:
    title: The DLA's relative error in percent, and on how many of the 16 instances it wins
    from: _means
    steps:
      - {pivot: algorithm, values: error}
      - {join: _wins, on: [p]}
    labels:
      radial-sort: against Radial Sort
      random-best: against Random Best
      wins_over_radial-sort: wins over Radial Sort
      wins_over_random-best: wins over Random Best
    digits: {radial-sort: 2, random-best: 1}

figures:
  figure6: &figure6
    title: "Figure 6: the DLA's relative error, mean of 16 instances (below 0, the DLA wins)"
    caption: The next figure enlarges the comparison with Radial Sort at small p.
    from: _means
    steps: [{derive: {level: 0}}]
    x: p
    y: error
    panels: algorithm
    reference: level
    x_label: probability of a visit, p
    y_label: difference, in % of the DLA's length
    labels: {radial-sort: against Radial Sort, random-best: against Random Best, level: equal length}
  figure6_small_p:
    <<: *figure6
    title: "Figure 6 at small p: the DLA against Radial Sort (below 0, the DLA wins)"
    caption: The mean of 16 instances. We read "about equal" as within 5%.
    steps:
      - where: algorithm == 'radial-sort' and p <= 0.3
      - derive: {level: 0, upper: 5, lower: -5}
    panels: null
    x_categories: true
    reference: [level, upper, lower]
    labels: {level: equal length, upper: 5% longer, lower: 5% shorter}
