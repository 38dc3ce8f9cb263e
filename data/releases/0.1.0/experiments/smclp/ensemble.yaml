extends: _paper.yaml
title: How much the lost graphs matter
about: >-
  The paper's best results, repeated on 200 random graphs with the edge lengths of G1 and 200 with
  those of G2. Beside the automata stands uniform, which draws every edge equally often, held to the
  paper's 356 and 409 samples.

algorithms: [automata, uniform]
replicates: 100
parts:
  G1:
    instances: ["g1_member_{1..200}"]
    sweep: {learning_rate: [0.009], samples_per_edge: [23]}
  G2:
    instances: ["g2_member_{1..200}"]
    sweep: {learning_rate: [0.01], samples_per_edge: [19]}

published:
  table5: ../../data/smclp/table5.csv
  table6: ../../data/smclp/table6.csv

tables:
  _printed:
    from: table5
    steps:
      - append: table6
      - where: learning_rate in [0.009, 0.01]
      - select: [{part: "if(learning_rate == 0.009, 'G1', 'G2')"}, {published: optimal_percent}]
  members:
    title: Each random graph
    steps:
      - group: [part, algorithm, instance]
        compute:
          optimal_percent: value(percent(optimal == 1))
          samples: value(mean(samples))
          misses: count(optimal == 0)
          trapped: count(trapped == 1)
    print: false

  ensemble:
    title: Runs that end at an optimum (%), over 200 graphs
    from: members
    steps:
      - {join: _printed, on: [part]}
      - group: [part, algorithm]
        compute:
          published: only(published)
          mean: mean(optimal_percent)
          lowest_tenth: quantile(optimal_percent, 0.1)
          median: median(optimal_percent)
          highest_tenth: quantile(optimal_percent, 0.9)
          as_good: count(optimal_percent >= published)
          samples: mean(samples)
    labels: {part: edges of, lowest_tenth: 1st decile, highest_tenth: 9th decile, as_good: graphs as good as published}
    digits: {mean: 1, lowest_tenth: 0, median: 0, highest_tenth: 0, samples: 0}

  _traps:
    from: instances
    steps:
      - group: [instance]
        compute: {traps: only(traps)}
  traps:
    title: Where the automata's misses end
    caption: A trap is a placement from which every way to an optimum has a move that loses weight.
    from: members
    steps:
      - where: algorithm == 'automata'
      - {join: _traps, on: [instance]}
      - group: [part]
        compute:
          graphs_with_traps: count(traps > 0)
          misses: sum(misses)
          misses_in_a_trap: sum(trapped)
    labels: {part: edges of}

figures:
  accuracy:
    title: Accuracy over 200 random graphs
    kind: boxes
    from: members
    steps:
      - {join: _printed, on: [part]}
    x: algorithm
    y: optimal_percent
    panels: part
    reference: published
    labels: {optimal_percent: runs that end at an optimum (%), G1: edges of G1, G2: edges of G2}

claims:
  - id: S3b
    claim: The accuracy on G1 carries over to other graphs with its edges.
    note: 93% is the low end of the interval for 98 successes in 100 runs.
    from: ensemble
    steps:
      - where: part == 'G1' and algorithm == 'automata'
    checks:
      - {name: optimal (%), measured: mean, at_least: 93, published: published}
  - id: S4b
    claim: The accuracy on G2 carries over to other graphs with its edges.
    note: 96.3% is the low end of the interval for 100 successes in 100 runs.
    from: ensemble
    steps:
      - where: part == 'G2' and algorithm == 'automata'
    checks:
      - {name: optimal (%), measured: mean, at_least: 96.3, published: published}

# The claims concern a mean over 200 graphs, for which a few runs on each are enough.
readings:
  - {set: {ties: [stay_only, strict]}, replicates: 2}
  - {set: {stay_draws: random_edge}, replicates: 2}
  - {set: {update: full}, replicates: 2}
  - {set: {stop_on: scaled}, replicates: 2}
  - {set: {estimate: last}, replicates: 2}
  - {set: {counting: per_facility}, replicates: 2}
  - {set: {coverage: shortest_path}, replicates: 2}
  - label: integer weights
    swap: {"g1_member_{1..200}": "g1_integer_{1..200}", "g2_member_{1..200}": "g2_integer_{1..200}"}
    replicates: 2
