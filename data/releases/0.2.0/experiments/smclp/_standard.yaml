# What Tables 3 and 4 share. Each adds its edges and the published table `printed`.
extends: _paper.yaml
about: >-
  The paper's baseline draws each edge until its sample mean is within 0.001 of the true mean with a
  given confidence. It gives no procedure, so we set four rules beside its counts. None of them needs
  the lost layout of the graph.

labels:
  first_hit: first hit
  clt: normal approximation
  chebyshev: Chebyshev's bound
  hoeffding: Hoeffding's bound

parts:
  formulas:
    algorithms:
      - {name: standard, label: clt, params: {rule: clt}, replicates: 1}
      - {name: standard, label: chebyshev, params: {rule: chebyshev}, replicates: 1}
      - {name: standard, label: hoeffding, params: {rule: hoeffding}, replicates: 1}
    sweep: {confidence: [0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.99]}
  first_hit:
    algorithms:
      - {name: standard, label: first_hit, params: {rule: first_hit}, basis: fitted,
         note: We chose this rule and its cap of 1000 draws with the printed counts in view.}
    replicates: 200

tables:
  _first_hit:
    from: runs.edges
    steps:
      - where: algorithm == 'first_hit'
      - {group: [edge], compute: {first_hit: mean(samples)}}
  _cells:
    from: runs.edges
    steps:
      - where: part == 'formulas'
      - select: [edge, confidence, algorithm, samples]
      - {pivot: algorithm, values: samples}
      - {join: _first_hit, on: [edge]}
      - {join: printed, on: [edge, confidence], prefix: published_}
      - select: [edge, confidence, {published: published_samples}, first_hit, clt, chebyshev, hoeffding]
      - sort: [edge, confidence]

  _chances:
    from: printed
    steps:
      - where: edge != 'total'
      - {join: instances.precision, on: [edge, samples]}
  accuracy:
    title: What the printed counts achieve at a confidence of 0.99
    caption: The chance is exact. The error follows from the normal approximation.
    from: _chances
    steps:
      - where: confidence == 0.99
      - {join: instances.edges, on: [instance, edge]}
      - derive: {sd: sqrt(variance), error: normal_quantile(0.995) * sd / sqrt(samples)}
      - select: [edge, sd, {published_samples: samples}, chance, error]
    labels: {sd: s.d., published_samples: printed draws, chance: chance of an error below 0.001, error: error at 0.99}
    digits: {sd: 2, chance: 3, error: 2}

  _first_hit_total:
    steps:
      - where: algorithm == 'first_hit'
      - {group: [], compute: {first_hit: mean(samples)}}
  totals:
    title: Draws over all edges
    caption: First hit stops when the sample mean first comes within 0.001, or at 1000 draws. It guarantees nothing.
    steps:
      - where: part == 'formulas'
      - select: [confidence, algorithm, samples, {edge: "'total'"}]
      - {pivot: algorithm, values: samples}
      - {join: _first_hit_total, on: []}
      - {join: printed, on: [edge, confidence], prefix: published_}
      - select: [confidence, {published: published_samples}, first_hit, clt, chebyshev, hoeffding]

readings:
  - {label: error relative to the mean, set: {relative: true}}
  - {label: risk split over 5 edges, set: {split: 5}}
