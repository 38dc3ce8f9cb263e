paper:
  id: fqmclam
  title: Fuzzy queuing location-allocation with several services
  citation: >-
    M. Amiri, M. Alipour and M. Heidari, genetic and memetic algorithms for the fuzzy queuing maximal covering
    location-allocation problem with several demand types (in Persian), Sharif Journal of Industrial Engineering and
    Management, accepted June 2011.
problem: fqmclam
