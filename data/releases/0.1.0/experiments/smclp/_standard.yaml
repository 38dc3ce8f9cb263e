# What Tables 3 and 4 share. Each adds its graph, and the published `lengths` and `printed`.
extends: _paper.yaml
about: >-
  The paper's baseline draws each edge until its sample mean is within 0.001 of the true mean with a
  given confidence. It gives no procedure, so four readings stand beside its counts. None of them
  depends on the graph's lost layout.

parts:
  formulas:
    algorithms:
      - {name: standard, label: clt, params: {rule: clt}, replicates: 1}
      - {name: standard, label: chebyshev, params: {rule: chebyshev}, replicates: 1}
      - {name: standard, label: hoeffding, params: {rule: hoeffding}, replicates: 1}
    sweep: {confidence: [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.99]}
  first_hit:
    algorithms: [{name: standard, label: first_hit, params: {rule: first_hit}}]
    replicates: 200

tables:
  _first_hit:
    from: runs.edges
    steps:
      - where: algorithm == 'first_hit'
      - group: [edge]
        compute: {first_hit: mean(samples)}
  _first_hit_total:
    steps:
      - where: algorithm == 'first_hit'
      - group: []
        compute: {first_hit: mean(samples)}
  _cells:
    from: runs.edges
    steps:
      - where: part == 'formulas'
      - select: [edge, confidence, algorithm, samples]
      - pivot: algorithm
        values: samples
      - {join: _first_hit, on: [edge]}
      - {join: printed, on: [edge, confidence], prefix: published_}
      - select: [edge, confidence, {published: published_samples}, first_hit, clt, chebyshev, hoeffding]
      - sort: [edge, confidence]

  # The exact chance that the mean of the printed number of draws is within 0.001. Given the number of
  # draws that fall on the third length, only one number on the second can come that close.
  _chances:
    from: printed
    steps:
      - where: edge != 'total' and confidence == 0.99
      - {join: lengths, on: [edge]}
      - expand: {thirds: [0, samples]}
      - derive:
          missing_3: (samples * prob_3 - thirds) * (length_3 - length_1)
          seconds: round(samples * prob_2 + missing_3 / (length_2 - length_1))
          error: abs((samples * prob_2 - seconds) * (length_2 - length_1) + missing_3) / samples
      - where: round(error, 9) < 0.001 and seconds >= 0 and seconds <= samples - thirds
      - group: [edge]
        compute:
          chance: sum(binomial_pmf(thirds, samples, prob_3) * binomial_pmf(seconds, samples - thirds, prob_2 / (1 - prob_3)))
  accuracy:
    title: What the printed counts achieve at a confidence of 0.99
    caption: The chance is exact; the error follows from the normal approximation.
    from: printed
    steps:
      - where: edge != 'total' and confidence == 0.99
      - {join: lengths, on: [edge]}
      - {join: _chances, on: [edge]}
      - derive:
          mean: prob_1 * length_1 + prob_2 * length_2 + prob_3 * length_3
          sd: sqrt(prob_1 * length_1^2 + prob_2 * length_2^2 + prob_3 * length_3^2 - mean^2)
      - select:
          - edge
          - sd
          - published_samples: samples
          - chance: coalesce(chance, 0)
          - error: normal_quantile(0.995) * sd / sqrt(samples)
    labels: {sd: s.d., published_samples: printed draws, chance: chance of an error below 0.001, error: error at 0.99}
    digits: {sd: 2, chance: 3, error: 2}

  totals:
    title: Draws over all edges
    caption: first_hit stops when the sample mean first comes within 0.001, or at 1000 draws. It needs the true mean and guarantees nothing.
    steps:
      - where: part == 'formulas'
      - select: [confidence, algorithm, samples]
      - pivot: algorithm
        values: samples
      - {join: _first_hit_total, on: []}
      - derive: {edge: "'total'"}
      - {join: printed, on: [edge, confidence], prefix: published_}
      - select: [confidence, {published: published_samples}, first_hit, clt, chebyshev, hoeffding]

figures:
  draws:
    title: Draws that standard sampling needs
    from: totals
    steps:
      - unpivot: [first_hit, clt, chebyshev, hoeffding]
        names: rule
        values: samples
    x: confidence
    y: samples
    series: rule
    published: published
    y_label: draws over all edges
    log: [y]

readings:
  - set: {relative: true}
  - {label: risk split over 5 edges, set: {split: 5}}
