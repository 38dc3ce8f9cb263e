"""Writes ten knapsack problems with several constraints to instances/, as LP files. The last few are hard."""

from __future__ import annotations

import random
from pathlib import Path

CONSTRAINTS = 5


def model(items: int) -> str:
    rng = random.Random(items)
    weights = [[rng.randint(1, 1000) for _ in range(items)] for _ in range(CONSTRAINTS)]
    # Profits that follow the weights make a knapsack problem hard.
    profits = [sum(column) // CONSTRAINTS + rng.randint(1, 500) for column in zip(*weights)]

    def total(factors: list[int]) -> str:
        return "\n".join(f" + {factor} x{item}" for item, factor in enumerate(factors))

    rows = [f" c{number}:\n{total(row)} <= {sum(row) // 4}" for number, row in enumerate(weights)]
    names = [f" x{item}" for item in range(items)]
    return "\n".join(
        ["Maximize", f" profit:\n{total(profits)}", "Subject To", *rows, "Binary", *names, "End\n"]
    )


if __name__ == "__main__":
    folder = Path(__file__).with_name("instances")
    folder.mkdir(exist_ok=True)
    for items in [10, 15, 20, 25, 30, 35, 40, 60, 150, 250]:
        (folder / f"knapsack{items}.lp").write_text(model(items))
