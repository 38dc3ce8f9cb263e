extends: _paper.yaml
title: The eight-node example and Figure 6
about: The paper works its heuristic through a small network and compares the answer with the optimum.
errata:
  - >-
    In the text that we read, the first pick is called x8 but has the values of x5, and equations 42 to 44
    are labelled x9, x7 and x6 but belong to x1, x2 and x4. These may be scanning errors.
  - The second step leaves out node 6, whose improvement value of 2 is still positive.
  - >-
    Figure 6's caption counts 11 edges, while the constraints hold 13 covering pairs. Two pairs may be
    joined by paths within the radius.
  - >-
    The pseudocode of Figure 4 loops until no candidate is left, so it would go on buying nodes after all
    are covered, and it keeps earlier-covered nodes in its sums. We follow the prose on both points.
  - The seven-node illustration of section 5.2 has no costs and its sets contradict each other.
  - In our copy, the size of the search space reads 2n for 2^n, and two equations carry the number 3.

instances: [example8]
algorithms:
  - {name: improvement, params: {trace: true}}
  - exact

published:
  printed: ../../data/setcover/example8_values.csv
  answer: {rows: [{cost: 6}]}
  picks: {rows: [{step: 1, node: 5}, {step: 2, node: 1}]}

tables:
  trace:
    title: Improvement values at each step (equations 34 to 44)
    from: runs.trace
    steps:
      - {join: printed, on: [step, node], prefix: published_}
      - select: [step, node, {equation: published_equation}, published_b, b, outcome]

figures:
  figure6:
    title: "Figure 6: the example's network"
    caption: Drawn from the covering constraints. The figure's own layout and edge lengths are lost.
    kind: drawing
    solution: improvement

claims:
  - id: SC5
    claim: The heuristic picks node 5 and then node 1, at a cost of 6, which is the optimum.
    source: Section 6, equations 25 to 44
    shown_in: [trace, figure6]
    from: runs
    steps:
      - {join: answer, on: []}
    checks:
      - {name: the cost, measured: objective, published: cost, at: [algorithm]}
      - name: the lower bound
        steps: [{where: algorithm == 'exact'}]
        measured: bound
        published: cost
      - name: the node picked
        from: trace
        steps:
          - where: outcome == 'chosen'
          - {join: picks, on: [step], prefix: published_}
        measured: node
        published: published_node
        at: [step]
      - name: the improvement value
        from: trace
        steps: [{where: not missing(published_b)}]
        measured: b
        published: published_b
        at: [step, node]

readings:
  - {label: covered nodes stay while useful, set: {drop: useless}}
  - {label: covered nodes leave at once, set: {drop: covered}}
