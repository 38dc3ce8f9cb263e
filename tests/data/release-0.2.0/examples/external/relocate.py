"""Moves one customer at a time to a random place in the tour, until the budget is spent."""

import json
import random
import sys
from typing import Any


def send(**message: Any) -> None:
    print(json.dumps(message), flush=True)


def solve(run: dict[str, Any]) -> None:
    if run["budget"] is None:
        sys.exit("this solver stops on its budget, so give it one")
    rng = random.Random(run["seed"])
    tour, best, moves = run["instance"]["nodes"][1:], float("inf"), 0
    while True:
        candidate = list(tour)
        customer = candidate.pop(rng.randrange(len(tour)))
        candidate.insert(rng.randrange(len(tour)), customer)

        send(type="score", solution={"tour": candidate})
        reply = json.loads(input())
        if reply["type"] == "stop":
            break
        if reply["objective"] < best:
            tour, best, moves = candidate, reply["objective"], moves + 1
            send(type="solution", solution={"tour": tour})
    send(type="done", counters={"moves": moves})


for line in sys.stdin:
    solve(json.loads(line))
