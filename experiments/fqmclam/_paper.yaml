paper:
  id: fqmclam
  title: Fuzzy queuing location-allocation with several services
  about: >-
    Servers of several services must cover as many people as they can, with short queues. The paper compares
    a genetic and a memetic algorithm with the solver Lingo, on two problems.
  citation: >-
    M. Amiri, M. Alipour and M. Heidari, genetic and memetic algorithms for the fuzzy queuing maximal covering
    location-allocation problem with several demand types (in Persian), Sharif Journal of Industrial Engineering and
    Management, accepted June 2011.
  summary: >-
    In our runs the memetic algorithm finds better plans than the genetic one, and it takes more work, as the
    paper says. On the larger problem, whose distances are lost, its plans are far from the optimum, and much
    better only with a longer local search. Our copy is too damaged to check most totals.
  open_choices:
    repair as printed: >-
      The text drops the node of least rate per person, which is a server's most valuable one. We drop the
      opposite.
    repair weighs coverage: The repair may count only the people that a server covers.
    mutation rate 0.3: The text seems to say 0.3, while the tables have other rates.
    memetic population 1000: Table 2 has 100 and Table 5 has 1000, so one may be a misprint.
    memetic population 100: Table 2 has 100 and Table 5 has 1000, so one may be a misprint.
    stop after 50 idle generations: Our copy does not make the number of idle generations certain. We stop after 5.
    search to a local optimum: >-
      The text makes the best move of the local search, and does not say whether it repeats that.
    survivors are searched too: >-
      The text searches each chromosome that a generation produces, which may include those that it keeps.
    neighbours are repaired: >-
      The text checks whether a neighbour is feasible, and does not say what becomes of the others.
    random rows stay in reach: The paper does not say whether a random assignment may be too far to cover anybody.
    links out of reach are dropped: The paper does not say whether such an assignment loads its server.
    the nearest site wins a node: >-
      Two sites may claim one node in a crossover. Only the worked example shows what happens then.
    overloaded children are discarded: The paper does not say whether it repairs a child that overloads a server.
    data as printed: We changed one population and one bound so that Lingo's printed values fit. This undoes both.
    looser bound on the queue: Two printed plans for problem 1 are feasible only with this bound.
    grid 4 wide: The paper prints no distances for problem 2. We place the nodes on a grid that is 5 wide.
    grid 6 wide: The paper prints no distances for problem 2. We place the nodes on a grid that is 5 wide.
    three times the effort: The budget is ours.
problem: fqmclam

labels:
  ga: genetic
  ma: memetic
  lingo: Lingo
  p1_printed: problem 1 as printed
  p1_recovered: problem 1, fitted
  p1_printed_self_service: as printed, with self-service
  p1_recovered_self_service: fitted, with self-service
  p2_printed: problem 2 on our grid
  p2_self_service: the same with self-service
  objective: total
  one_stop_share: share at one site
