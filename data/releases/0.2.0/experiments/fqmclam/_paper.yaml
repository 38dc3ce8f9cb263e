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
