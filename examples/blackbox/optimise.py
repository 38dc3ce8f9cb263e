"""Usage: optimise.py METHOD FUNCTION DIMENSION SEED. It prints each better value that it finds."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from pathlib import Path

import cma
from scipy.optimize import differential_evolution

method, formula, dimension, seed = (
    sys.argv[1],
    Path(sys.argv[2]).read_text(),
    int(sys.argv[3]),
    int(sys.argv[4]),
)
function = compile(formula, sys.argv[2], "eval")
budget, evaluations, best = 300 * dimension, 0, math.inf


def evaluate(point: Sequence[float]) -> float:
    global evaluations, best
    # The shift moves the optimum away from the centre of the box, where a method may start.
    value = float(eval(function, {"x": [own - 1.5 for own in point], "math": math}))
    evaluations += 1
    if value < best or evaluations == budget:
        best = min(best, value)
        print(f"evaluations {evaluations} value {best}")
    if evaluations == budget:
        sys.exit()
    return value


if method == "de":
    differential_evolution(evaluate, [(-5, 5)] * dimension, rng=seed, tol=0, polish=False)
else:
    cma.fmin2(evaluate, [0] * dimension, 2, {"seed": seed, "bounds": [-5, 5], "verbose": -9}, restarts=9)
