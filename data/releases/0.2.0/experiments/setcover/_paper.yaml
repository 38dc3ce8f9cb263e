paper:
  id: setcover
  title: An improvement-value heuristic for set covering
  about: >-
    The cheapest set of sites must cover every node. The paper proposes a greedy heuristic, and compares it
    with simulated annealing.
  citation: >-
    S. Rajabpour Sanati and A. Naimi Sadigh, a new heuristic for the total covering location problem
    (in Persian), accepted 2017.
problem: setcover
labels:
  alpha: cooling factor
  moves_per_temp: moves per temperature
  t0: first temperature
  t_final: final temperature
  max_iter: iteration cap
  design_row: run
  best_row: best run of the grid
  sb: SB
  sn: S/N
  mean_sn: mean S/N
  improvement: heuristic
  chvatal: Chvatal's greedy
  example8: eight-node example
