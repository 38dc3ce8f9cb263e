paper:
  id: smclp
  title: Maximal covering with stochastic edge lengths
  about: >-
    Facilities must cover a network whose edge lengths can only be sampled. The paper places them with
    learning automata, and compares the samples drawn with those of standard sampling.
  citation: >-
    M. Ghavipour and M. R. Meybodi, "Solving the maximal covering location problem with learning
    automata when node distances are stochastic" (in Persian; our copy shows no venue or year).
  summary: >-
    On graphs that we chose to match the paper's tables, the automata find the optimum with under a tenth of the
    baseline's samples in the two rows that the paper cites. At small learning rates they need more than the
    baseline, and on other graphs they miss the optimum more often.
  open_choices:
    moves must improve: >-
      Step 3 rewards only an improvement. This reading keeps that for moves, and still rewards staying.
    ties are never rewarded: This is step 3 word for word. Staying is then never rewarded, so no run converges.
    staying draws an edge: The paper does not say whether a facility that stays draws a sample.
    rewards shrink blocked moves too: The paper does not say how a reward treats a move to a node that has a facility.
    stopping ignores blocked moves: >-
      The stopping rule may read the probabilities before or after they are scaled to the possible moves.
    last draw as the estimate: The paper does not say how it combines the draws of an edge.
    overlaps count twice: Step 1 adds up what each facility covers, while formula 1 counts each node once.
    coverage along paths: >-
      Distances in a network usually follow shortest paths, while the algorithm samples single edges.
    untuned graphs: The graphs are lost. These are grids that we did not choose to match the tables.
    whole weights: The paper does not give the weights of the nodes.
    error relative to the mean: Equation 6 may mean an error of 0.001 times the mean.
    risk split over 5 edges: Section 5 allows the confidence to be split over several edges.
problem: smclp

labels:
  instance: graph
  g1_fitted: fitted graph for G1
  g2_fitted: fitted graph for G2
  g1_grid: untuned grid for G1
  g2_grid: untuned grid for G2
  automata: learning automata
  uniform: uniform sampling
  optimal_percent: optimal (%)
  optimal_edge_samples: samples of optimal edges
  capped_percent: at the cap (%)
  trapped_percent: in a local optimum (%)
  lowest_tenth: 1st decile
  highest_tenth: 9th decile
