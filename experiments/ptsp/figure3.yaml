extends: _runs.yaml
title: "Figure 3: the subtours of a tour"
about: >-
  Equation 4 splits a tour's expected length into subtours. L_r skips r cities at each step, falls into
  gcd(n, r + 1) cycles, and each of its arcs is driven with probability p^2 (1 - p)^r.
errata:
  - In our copy, the last product of equation 3 ends at i - 1; it must end at j - 1.
  - In our copy, equation 4 has no exponent r on (1 - p). Its `mod n` needs positions counted from 0.
  - Equation 1 sums over sets of cities, and equation 2 gives a set's probability rather than a length.

instances: [octagon]
algorithms: null
replicates: null
sweep: null
readings: null
combinations: null
settings: {p: 0.5, subtours: 3}
solutions:
  - {label: around, solution: {tour: [1, 2, 3, 4, 5, 6, 7, 8]}}

tables:
  subtours:
    title: The first three terms of equation 4, at p = 0.5
    from: solutions.subtours
    steps:
      - select: [r, cycles, length, weight, contribution]
    digits: {length: 2, weight: 4, contribution: 2}

figures:
  figure3:
    kind: drawing
    title: "Figure 3: the subtours of a tour of eight cities"
    solution: around
