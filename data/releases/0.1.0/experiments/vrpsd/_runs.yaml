# The three result specs describe the same runs, so each runs once. A run has 3e6 stages.
extends: _paper.yaml
instances:
  - name: instance{1..2}
    basis: stand-in
    note: >-
      The customers are the paper's, but it states no demand law, failure cost, learning rate or order of
      or-opt moves. Ours are chosen, or recalled from the work that it builds on.
replicates: 20

tables:
  _gaps:
    from: curves
    steps:
      - where: work in [1e4, 1e5, 1e6, 3e6]
      - join: instances
        on: [instance]
      - group: [instance, algorithm, work]
        compute:
          gap: mean(100 * (best / known - 1))
  gaps:
    title: Percent above the best known cost, after so many stages
    from: _gaps
    steps:
      - pivot: work
        values: gap
        prefix: after_
    labels: {after_10000: 1e4 stages, after_100000: 1e5 stages, after_1000000: 1e6 stages, after_3000000: 3e6 stages}
    digits: {after_10000: 2, after_100000: 2, after_1000000: 2, after_3000000: 2}
