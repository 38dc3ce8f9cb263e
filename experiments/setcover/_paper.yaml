paper:
  id: setcover
  title: An improvement-value heuristic for set covering
  about: >-
    The cheapest set of sites must cover every node. The paper proposes a greedy heuristic, and compares it
    with simulated annealing.
  citation: >-
    S. Rajabpour Sanati and A. Naimi Sadigh, a new heuristic for the total covering location problem
    (in Persian), accepted 2017.
  summary: >-
    In the printed table the heuristic wins 19 of 20 rows, and it is faster than the ten annealing runs that it
    is compared with. We cannot rerun this, because the instances and the annealer's move are lost. Two rows do
    not match the public files that they name.
  open_choices:
    covered nodes stay while useful: >-
      The prose drops a covered node when it covers nothing new. The pseudocode drops it when its value is not
      positive.
    covered nodes leave at once: The worked example leaves out a covered node whose value is still positive.
    flip and repair: >-
      The figure with the annealer's move is lost. This move flips any bit, and covers the open rows again.
    flip without repair: >-
      The figure with the annealer's move is lost. This move flips a bit, and refuses what is not a cover.
    cap counts temperatures: >-
      Table 1 speaks of iterations of the main loop. The costs of Table 2 suggest that the cap counts moves.
    annealing prunes: The paper does not say whether the annealer drops redundant columns.
    "greedy repair, annealing prunes": >-
      The paper says neither how an open row is covered again, nor whether redundant columns are dropped.
    "flip, greedy repair, annealing prunes": This is the same with the move that flips a bit.
    "flip and repair, annealing prunes": This joins two of the choices above.
    second draw: The instances are lost, so these are other random ones of the printed sizes.
    third draw: The instances are lost, so these are other random ones of the printed sizes.
    widely spread costs: The paper prints only the sum of an instance's costs.
    another matrix: Any random matrix of the class could stand in for the file.
    ten other matrices: Any random matrices of the two classes could stand in for the files.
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
