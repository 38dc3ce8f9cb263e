extends: _gaps.yaml
title: Every method's gap to the best known tours
about: >-
  The paper has no such table. The best known tours are ours and unproven, so a gap is at least this wide.
  Controls take the DLA apart: one never learns, and two ignore distances.

claims:
  - id: ptsp-5
    claim: Radial Sort's tours are near the optimum when p is small.
    source: Section 6
    shown_in: [gap_to_best_known, gaps]
    note: We test p = 0.1, the value that the paper names, against the best known tours.
    steps:
      - where: algorithm == 'radial-sort' and p == 0.1
      - {join: _known, on: [instance, p]}
      - {group: [], compute: {gap: value(mean(100 * (objective / known - 1)))}}
    checks: {measured: gap, at_most: 5}
  - id: ptsp-8
    claim: Without the distance term, the DLA's tours are far worse.
    source: Section 5
    shown_in: controls
    note: The paper calls them almost unacceptable. We test p = 0.5 on the five TSPLIB instances, at two learning rates.
    steps:
      - where: instance in ['eil51', 'berlin52', 'eil76', 'kroA100', 'eil101'] and p == 0.5
      - where: algorithm in ['dla', 'no-distance', 'no-distance-fast']
      - {group: [instance, algorithm], compute: {length: value(mean(objective))}}
      - {derive: {ratio: "length / only(length where algorithm == 'dla')"}, by: [instance]}
      - where: algorithm != 'dla'
      - {group: [algorithm], compute: {ratio: value(mean(ratio))}}
    checks: {name: length over the DLA's, measured: ratio, at_least: 2}
  - id: ptsp-9
    claim: With the distance term, the DLA's tours are optimal or very near the optimum.
    source: Section 5
    shown_in: [gap_to_best_known, gaps]
    note: >-
      The paper names no p, so we test each, against the best known tours. The gap is close to our limit,
      and falls if the DLA may draw more tours.
    steps:
      - where: algorithm == 'dla'
      - {group: [instance, p], compute: {length: value(mean(objective))}}
      - {join: _known, on: [instance, p]}
      - {group: [p], compute: {gap: value(mean(100 * (length / known - 1)))}}
    checks: {measured: gap, at_most: 5, at: [p]}
