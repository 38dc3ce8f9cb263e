# The runs of Table 3, on stand-ins for its lost instances.
extends: _paper.yaml
parts:
  paper:
    instances:   # `repro compare` counts a cluster as one instance
      - {name: standin01, tags: {cluster: odd}}
      - {name: standin02, tags: {cluster: even}}
      - {name: standin03, tags: {cluster: odd}}
      - {name: standin04, tags: {cluster: even}}
      - {name: standin05, tags: {cluster: odd}}
      - {name: standin06, tags: {cluster: even}}
      - {name: standin07, tags: {cluster: odd}}
      - {name: standin08, tags: {cluster: even}}
      - {name: standin09, tags: {cluster: odd}}
      - {name: standin10, tags: {cluster: even}}
      - {name: standin11, tags: {cluster: odd}}
      - {name: standin12, tags: {cluster: even}}
      - {name: standin13, tags: {cluster: odd}}
      - {name: standin14, tags: {cluster: even}}
      - {name: standin15, tags: {cluster: odd}}
      - {name: standin16, tags: {cluster: even}}
      - {name: standin17, tags: {cluster: odd}}
      - {name: standin18, tags: {cluster: even}}
      - {name: standin19, tags: {cluster: odd}}
      - {name: standin20, tags: {cluster: even}}
    algorithms:
      - {name: improvement, replicates: 1}
      - name: annealing
        basis: fitted
        note: >-
          Here the cap counts moves. Counting temperatures, as Table 1 suggests, takes 46 times as many
          moves, so only the robustness study runs that reading.
      - {name: chvatal, replicates: 1}
    replicates: 10   # the paper reports the best of ten annealing runs
  # No edge joins two blocks, so the optimal covers of the two largest instances hold those of all the others.
  optima:
    instances:
      - {name: standin19, tags: {cluster: odd}}
      - {name: standin20, tags: {cluster: even}}
    algorithms:
      - {name: exact, params: {by_component: true}, replicates: 1}
    compare: false

readings:
  - {label: covered nodes stay while useful, set: {drop: useless}}
  - {label: covered nodes leave at once, set: {drop: covered}}
  - {label: flip and repair, set: {move: flip_repair}}
  - {label: flip without repair, set: {move: flip}}
  - {label: second draw, swap: {"standin{01..20}": "blocks-2-{01..20}"}}
  - {label: third draw, swap: {"standin{01..20}": "blocks-3-{01..20}"}}
  - {label: widely spread costs, swap: {"standin{01..20}": "blocks-1-{01..20}"}, set: {spread: 1}}
  # Each of these makes annealing at least ten times as costly.
  - {label: cap counts temperatures, set: {max_iter_counts: temperatures}, combine: false}
  - {label: annealing prunes, set: {prune_moves: true}, combine: false}
