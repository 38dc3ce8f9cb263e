# What Tables 5 and 6 share. Each adds the parts `paper` and `ensemble`, and the published table `printed`.
extends: _paper.yaml
errata:
  - Step 3 rewards only an improvement. Staying would then never be rewarded, and every run would reach the cap. We reward ties too.
  - Step 3's penalty changes nothing, because the scheme is reward-inaction.
  - The reward-epsilon-penalty scheme is defined with a much less than b. It should be the reverse.
  - Each row shows a learning rate beside a confidence level of standard sampling. The two are unrelated.

labels:
  capped_percent: at the cap (%)
  trapped_percent: in a local optimum (%)
  repaired_iterations: iterations, repaired
  repaired_optimal_percent: optimal (%), repaired

tables:
  table5: null   # These two entries reserve the first place for the main table.
  table6: null

  _means:
    steps:
      - where: part == 'paper'
      - group: [instance, learning_rate]
        compute:
          iterations: mean(iterations)
          optimal_percent: percent(optimal == 1)
          samples: mean(samples)
          optimal_edge_samples: mean(optimal_edge_samples)

  standard:
    title: The table's last two columns, which repeat the totals of standard sampling
    from: printed
    steps:
      - select: [learning_rate, {confidence: standard_confidence}, {published_samples: standard_samples}]
    print: false

  members:
    title: Each random graph
    steps:
      - where: part == 'ensemble'
      - group: [instance, learning_rate]
        compute:
          optimal_percent: value(percent(optimal == 1))
          iterations: value(mean(iterations))
          samples: value(mean(samples))
          capped_percent: value(percent(capped == 1))
          trapped_percent: value(percent(trapped == 1))
    print: false

  _printed_cells:
    from: printed
    steps:
      - {unpivot: [optimal_percent, iterations, samples], names: quantity, values: published}
  ensemble:
    title: The row that the paper highlights, on 40 random graphs
    caption: smclp/ensemble has 200 such graphs.
    from: members
    steps:
      - {unpivot: [optimal_percent, iterations, samples, capped_percent, trapped_percent], names: quantity, values: x}
      - group: [quantity, learning_rate]
        compute:
          mean: mean(x)
          lowest_tenth: quantile(x, 0.1)
          median: median(x)
          highest_tenth: quantile(x, 0.9)
      - {join: _printed_cells, on: [quantity, learning_rate]}
      - select: [quantity, published, mean, lowest_tenth, median, highest_tenth]
    digits: {mean: 0, lowest_tenth: 0, median: 0, highest_tenth: 0}

figures:
  accuracy:
    title: Accuracy of the automata on stand-ins for the lost graph
    from: _means
    steps: [beside: printed]
    x: learning_rate
    y: optimal_percent
    series: instance
    published: published_optimal_percent
    log: [x]
    labels: {optimal_percent: runs that end at an optimum (%)}
