"""Probabilistic TSP: go to the nearest city, then try reversing parts of the tour.

The instance has `nodes` (ids) and, in the same order, `p`, `coordinates` and `distances`.
Large instances have no `distances`, and those given as a matrix no `coordinates`.
"""

import math
from typing import Any

from harness import Run, serve


def solve(run: Run) -> None:
    tour = nearest_neighbour(run.instance, start=run.rng.randrange(len(run.instance["nodes"])))
    run.submit({"tour": tour})

    best = math.inf
    for attempt in range(run.params.get("tries", 1000)):
        # The first attempt scores the tour as it is.
        i, j = sorted(run.rng.sample(range(len(tour) + 1), 2)) if attempt else (0, 0)
        candidate = tour[:i] + tour[i:j][::-1] + tour[j:]
        length = run.score({"tour": candidate})
        if length is not None and length < best:
            tour, best = candidate, length
            run.submit({"tour": tour})


def nearest_neighbour(instance: dict[str, Any], start: int) -> list[Any]:
    ids, matrix, points = instance["nodes"], instance["distances"], instance["coordinates"]
    order, unvisited = [start], set(range(len(ids))) - {start}

    def distance(city: int) -> float:
        return float(matrix[order[-1]][city]) if matrix else math.dist(points[order[-1]], points[city])

    while unvisited:
        order.append(min(unvisited, key=distance))
        unvisited.remove(order[-1])
    return [ids[city] for city in order]


if __name__ == "__main__":
    serve(solve)
