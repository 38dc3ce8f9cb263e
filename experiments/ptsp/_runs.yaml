# The paper and its experiment. The specs that extend it describe the same runs, so each runs once.
paper:
  id: ptsp
  title: The probabilistic travelling salesman problem
  about: >-
    One tour is planned for cities that each need a visit only with a probability p. The paper builds it with
    distributed learning automata (DLA), and compares them with two simple methods, Radial Sort and Random Best.
  citation: >-
    M. Alipour and M. R. Meybodi, "Solving the probabilistic traveling salesman problem by distributed
    learning automata" (in Persian; our copy shows no venue or year).
  summary: >-
    The paper gives no parameters. With ours, which we tuned, the automata beat both baselines except near p =
    0.1, as the paper says. With customary values they lose to Radial Sort at small p.
  open_choices:
    ties are not rewarded: Figure 4 rewards only a shorter tour, while the prose rewards a tie too.
    no early stop: The paper gives its threshold of 0.9 only as an example.
    beta on distance alone: >-
      The paper calls beta the weight of the distance, although its formula applies it to the probability too.
    "rate 0.01, beta 3": The paper gives no learning rate, and says only that beta is at least 1.
    "rate 0.1, beta 2": The paper gives neither value. These are customary ones.
    "1,000 tours": The paper does not say how many tours a run may draw.
    "30,000 tours for the DLA": The paper does not say how many tours a run may draw.
    "long runs end at 10,000 tours": >-
      The paper caps the number of tours, and does not say where. Few runs converge by 10,000.
    other generated instances: The paper does not identify its eleven generated instances.
problem: ptsp
labels:
  dla: DLA
  radial-sort: Radial Sort
  random-best: Random Best
  best: our local search

instances:
  - eil51
  - berlin52
  - eil76
  - kroA100
  - eil101
  # Stand-ins for the paper's eleven generated instances of 25 to 150 cities.
  - portgen-25-25
  - portgen-38-38
  - portgen-50-50
  - portgen-63-63
  - portgen-75-75
  - portgen-88-88
  - portgen-100-100
  - portgen-113-113
  - portgen-125-125
  - portgen-138-138
  - portgen-150-150
algorithms:
  - name: dla
    basis: fitted
    note: >-
      The paper gives no learning rate, beta or number of tours. We use 0.001, 8 and 10,000; the first two
      gave the shortest tours in a trial on other instances.
  - {name: radial-sort, replicates: 1}
  - name: random-best
    basis: stand-in
    note: The paper does not say how many tours it draws; we draw as many as the DLA may, which takes less CPU time.
sweep: {p: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
replicates: 10

readings:
  - {label: ties are not rewarded, set: {dla.ties: strict}, replicates: 3}
  - {label: no early stop, set: {dla.threshold: 1}, replicates: 3}
  - {label: beta on distance alone, set: {dla.exponent: distance, dla.learning_rate: 0.1}, replicates: 3}
  - {label: "rate 0.01, beta 3", set: {dla.learning_rate: 0.01, dla.beta: 3}, replicates: 3}
  - {label: "rate 0.1, beta 2", set: {dla.learning_rate: 0.1, dla.beta: 2}, replicates: 3}
  - {label: "1,000 tours", set: {max_tours: 1000}, replicates: 3}
  - {label: "30,000 tours for the DLA", set: {dla.max_tours: 30000}, replicates: 3, combine: false}
combinations: {at_most: 6}
