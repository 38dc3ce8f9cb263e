"""A comparison of many algorithms or of a million imported runs, beside pandas and SciPy."""

from __future__ import annotations

import random
import sys
from collections.abc import Iterator
from pathlib import Path

from common import Bench, Row

# Instances, algorithms and replicates.
SHAPES = [(30, 50, 10), (100, 10, 1000), (3334, 10, 30), (25_000, 4, 10)]


def write_runs(path: Path, instances: int, algorithms: int, replicates: int) -> None:
    """The algorithms are nearly equal, since a small difference takes the most work to test."""
    rng = random.Random(1)
    with path.open("w") as file:
        file.write("instance,algorithm,seed,objective,seconds\n")
        for instance in range(instances):
            optimum = rng.uniform(1000, 10_000)
            for algorithm in range(algorithms):
                for seed in range(replicates):
                    objective = optimum * (1 + rng.lognormvariate(algorithm / 200, 0.5) / 50)
                    seconds = rng.uniform(1, 10)
                    file.write(f"i{instance},a{algorithm},{seed},{objective:.2f},{seconds:.3f}\n")


def measure(bench: Bench) -> Iterator[Row]:
    for instances, algorithms, replicates in SHAPES:
        write_runs(bench.scratch / "runs.csv", instances, algorithms, replicates)
        timed = bench.repro("compare", "runs.csv", "--out", f"results-{instances}")
        peer = bench.run([sys.executable, Path(__file__).with_name("imports_peer.py"), "runs.csv"])
        yield Row(
            f"compare: {instances} instances, {algorithms} algorithms, {replicates} imported runs each",
            f"{timed.cpu:.1f} s of CPU, {timed.megabytes:.0f} MB",
            f"pandas and SciPy: {peer.cpu:.1f} s, {peer.megabytes:.0f} MB",
            "within 3 times, and under 400 MB",
            timed.cpu <= 3 * peer.cpu and timed.megabytes < 400,
        )
