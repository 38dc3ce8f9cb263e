paper:
  id: setcover
  title: An improvement-value heuristic for set covering
  citation: >-
    S. Rajabpour Sanati and A. Naimi Sadigh, a new heuristic for the total covering location problem
    (in Persian), accepted 2017.
problem: setcover
