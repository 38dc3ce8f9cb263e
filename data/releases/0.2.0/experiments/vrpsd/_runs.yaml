# The three result specs describe the same runs, so each runs once. A run has 3e6 stages.
extends: _paper.yaml
instances:
  - name: instance{1..2}
    basis: stand-in
    note: >-
      The customers are the paper's, but it states no demand law, failure cost or order of or-opt moves.
      Ours are chosen, or recalled from the work that it builds on.
replicates: 30

tables:
  gaps:
    title: Percent above the best known cost, after so many stages
    caption: >-
      Stages count the work that a method describes, and do not follow CPU time closely. The note on each
      claim gives the ratio of its methods' CPU times.
    from: curves
    steps:
      - where: work in [1e4, 1e5, 1e6, 3e6]
      - {join: instances, on: [instance]}
      - {group: [instance, algorithm, work], compute: {gap: mean(100 * (best / known - 1))}}
      - {pivot: work, values: gap, prefix: after_}
