"""What an author waits for: claims that need the bootstrap, data frames, and the clock."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from statistics import median

from common import Bench, Row, rows_of

PLAIN = """
problem: {name: p, sense: minimise}
instances: [instance.txt]
replicates: 9
algorithms: [{label: a, command: [sh, -c, 'echo 1; exec sleep SECONDS'], parse: {objective: '(\\d+)'}}]
"""
TRIVIAL = "problem: ptsp\ninstances: [portgen-4-1]\nalgorithms: [radial-sort]\nreplicates: 1000000\n"
RATIO = "mean(objective where algorithm == 'a') / mean(objective where algorithm == 'b')"


def seconds(bench: Bench, sleep: int, *flags: object) -> list[float]:
    (bench.scratch / "instance.txt").write_text("")
    (bench.scratch / "plain.yaml").write_text(PLAIN.replace("SECONDS", str(sleep)))
    bench.repro("run", "plain.yaml", "--jobs", 1, *flags)
    return [float(row["seconds"]) for row in rows_of(bench.scratch / "results/plain/timings.csv")]


def measure(bench: Bench) -> Iterator[Row]:
    late = max(seconds(bench, 60, "--time-limit", 1)) - 1
    yield Row(
        "a program that obeys the signal", f"ends {late:.3f} s after its limit", "", "0.15 s", late <= 0.15
    )
    error = 1000 * abs(median(seconds(bench, 1)) - 1)
    yield Row("the recorded time of a 1 s program", f"off by {error:.1f} ms", "", "5 ms", error <= 5)

    methods = [f"{{name: random-best, label: {label}, params: {{max_tours: 2}}}}" for label in "ab"]
    claims = [
        f'- {{id: c{at}, claim: c, checks: {{measured: "{RATIO}", below: {at + 2}}}}}' for at in range(200)
    ]
    head = f"problem: ptsp\ninstances: [eil51]\nalgorithms: [{', '.join(methods)}]\nreplicates: 30\nclaims:"
    (bench.scratch / "claims.yaml").write_text("\n".join([head, *claims]))
    cpu = bench.repro("run", "claims.yaml").cpu
    yield Row("200 claims that need the bootstrap", f"{cpu:.1f} s of CPU", "", "under 10 s", cpu < 10)

    (bench.scratch / "million.yaml").write_text(TRIVIAL)
    bench.repro("run", "million.yaml")
    os.environ["PATH"] = f"{bench.binary.parent}{os.pathsep}{os.environ['PATH']}"
    os.environ["PYTHONPATH"] = str(bench.project / "python")
    wall = bench.run(
        [sys.executable, "-c", "import repro_harness as rh; rh.load('results/million').runs"]
    ).wall
    yield Row("a million runs into pandas", f"{wall:.1f} s", "", "5 s", wall < 5)
