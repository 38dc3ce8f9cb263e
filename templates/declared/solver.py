"""A stand-in for your solver: it shares jobs among machines, so that the busiest machine ends early.

An instance file has the number of machines, and then the length of each job.
"""

from __future__ import annotations

import argparse
import random
from pathlib import Path


def makespan(lengths: list[int], machines: int, assignment: list[int]) -> int:
    loads = [0] * machines
    for job, machine in enumerate(assignment):
        loads[machine] += lengths[job]
    return max(loads)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tries", type=int, default=1000)
    parser.add_argument("--noise", type=float, default=0, help="how much worse a move may be")
    parser.add_argument("--out", type=Path, required=True)
    args = parser.parse_args()
    machines, *lengths = map(int, args.instance.read_text().split())
    rng = random.Random(args.seed)

    best = current = [rng.randrange(machines) for _ in lengths]
    cost = current_cost = makespan(lengths, machines, best)

    def report(tries: int) -> None:
        # Both are written at each improvement, so that a time limit loses nothing.
        args.out.write_text(" ".join(map(str, best)) + "\n")
        print(f"makespan {cost} tries {tries}")

    report(0)
    for tries in range(1, args.tries + 1):
        candidate = current.copy()
        for job in rng.sample(range(len(lengths)), rng.choice([1, 2])):
            candidate[job] = rng.randrange(machines)
        new_cost = makespan(lengths, machines, candidate)
        if new_cost <= current_cost + args.noise:
            current, current_cost = candidate, new_cost
        if new_cost < cost:
            best, cost = candidate, new_cost
            report(tries)
    report(args.tries)


if __name__ == "__main__":
    main()
