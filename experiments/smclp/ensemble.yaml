extends: _members.yaml
title: How much the lost graphs matter
about: >-
  The paper claims nothing about other graphs, so these are our own questions. We repeat its two highlighted
  rows on 200 random graphs each. Uniform sampling stays within the paper's 356 and 409 samples.

labels: {part: edge lengths, G1: edges of G1, G2: edges of G2, as_good: graphs as good as published}

tables:
  ensemble:
    title: Runs that end at an optimum (%), over 200 graphs
    from: members
    steps:
      - {join: _accuracy, on: [part]}
      - group: [part, algorithm]
        compute:
          published: only(published)
          mean: mean(optimal_percent)
          lowest_tenth: quantile(optimal_percent, 0.1)
          median: median(optimal_percent)
          highest_tenth: quantile(optimal_percent, 0.9)
          as_good: count(optimal_percent >= published)
          samples: mean(samples)
    digits: {mean: 1, lowest_tenth: 0, median: 0, highest_tenth: 0, samples: 0}
  traps:
    title: Where the automata's misses end
    caption: A trap is a placement from which every way to an optimum has a move that loses weight.
    from: members
    steps:
      - where: algorithm == 'automata'
      - {join: _traps, on: [instance]}
      - group: [part]
        compute: {graphs_with_traps: count(traps > 0), misses: sum(misses), misses_in_a_trap: sum(trapped)}
  _traps: {from: instances, steps: [{group: [instance], compute: {traps: only(traps)}}]}
  _accuracy: {from: _highlighted, steps: [select: [{part: graph}, {published: optimal_percent}]]}

figures:
  accuracy:
    title: Accuracy over 200 random graphs
    kind: boxes
    from: members
    steps: [{join: _accuracy, on: [part]}]
    x: algorithm
    y: optimal_percent
    panels: part
    reference: published
    shared_y: true
    labels: {optimal_percent: runs that end at an optimum (%), published: published for the lost graph}

# "Close to" means within 5%. The first `select` keeps the resampling of 20000 runs quick.
claims:
  - id: S3b
    claim: On random graphs with the edges of G1, the mean accuracy is close to the paper's 98%.
    ours: true
    steps:
      - where: part == 'G1' and algorithm == 'automata'
      - &narrow {select: [instance, optimal]}
      - &each_graph {group: [instance], compute: {accuracy: percent(optimal == 1)}}
      - &all_graphs {group: [], compute: {accuracy: mean(accuracy)}}
    checks: {name: optimal (%), measured: accuracy, at_least: 0.95 * 98, published: 98}
  - id: S4b
    claim: On random graphs with the edges of G2, the mean accuracy is close to the paper's 100%.
    ours: true
    steps: [where: part == 'G2' and algorithm == 'automata', *narrow, *each_graph, *all_graphs]
    checks: {name: optimal (%), measured: accuracy, at_least: 0.95 * 100, published: 100}
