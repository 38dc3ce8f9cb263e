title: Graham's bounds for list scheduling
about: >
  An example of adding a paper, not a reproduction. The paper was not at hand: bounds.csv spells out
  the two bounds for which it is cited, 4/3 - 1/(3m) and 2 - 1/m, and jobs.csv is made up.
paper:
  id: graham
  title: Bounds on multiprocessing timing anomalies (an example)
  citation: R. L. Graham, SIAM Journal on Applied Mathematics, 1969 (from memory)

problem: makespan
instances:
  - tight
  - {name: jobs.csv, basis: stand-in, note: The job times are made up.}
algorithms:
  - {name: list, label: lpt, params: {order: longest}, replicates: 1}
  - {name: list, label: random, params: {order: random}}
sweep: {machines: [2, 3, 4, 5, 8, 10]}
replicates: 30

published:
  printed: bounds.csv

tables:
  ratios:
    title: The worst makespan over the lower bound
    steps:
      - join: instances
        on: [instance, machines]
      - group: [instance, machines]
        compute:
          lpt_ratio: max(objective / lower_bound where algorithm == 'lpt')
          list_ratio: max(objective / lower_bound where algorithm == 'random')
      - join: printed
        on: [machines]
        prefix: published_
      - select: [instance, machines, published_lpt_ratio, lpt_ratio, published_list_ratio, list_ratio]

figures:
  worst_case:
    title: Makespan over the lower bound, and Graham's bounds
    from: ratios
    x: machines
    y: [lpt_ratio, list_ratio]
    published: [published_lpt_ratio, published_list_ratio]
    panels: instance
    y_label: worst ratio

claims:
  - id: G1
    claim: Longest-first reaches its bound of 4/3 - 1/(3m) on the tight instance.
    from: ratios
    steps:
      - where: instance == 'tight'
    checks:
      # The tolerance is the rounding of bounds.csv.
      - {measured: lpt_ratio, published: published_lpt_ratio, within: 0.0005, at: [machines]}
  - id: G2
    claim: No order of the list takes more than 2 - 1/m times the optimum.
    from: ratios
    checks:
      - {measured: list_ratio, at_most: published_list_ratio + 0.0005, at: [instance, machines]}
  - id: G3
    claim: Longest-first is within 4/3 - 1/(3m) of the optimum on every instance.
    untestable: A statement about all instances needs a proof, not runs.
