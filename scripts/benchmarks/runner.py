"""The runner's own cost: time a run, memory at a million runs, and the gain from a second core."""

from __future__ import annotations

from collections.abc import Iterator
from statistics import median

from common import Bench, Row, Timed

# The cheapest built-in run there is, so that nearly all of the time is the runner's.
TRIVIAL = "problem: ptsp\ninstances: [portgen-4-1]\nalgorithms: [radial-sort]\n"
TYPICAL = "problem: ptsp\ninstances: [eil51]\nalgorithms: [{name: dla, params: {max_tours: 1000}}]\n"


def run(bench: Bench, spec: str, runs: int, jobs: int) -> Timed:
    (bench.scratch / "spec.yaml").write_text(spec)
    return bench.repro("run", "spec.yaml", "--fresh", "--replicates", runs, "--jobs", jobs)


def measure(bench: Bench) -> Iterator[Row]:
    tenth = median(run(bench, TRIVIAL, 100_000, 2).cpu for _ in bench.seeds)
    million = [run(bench, TRIVIAL, 1_000_000, 2) for _ in bench.seeds]
    cpu, megabytes = median(timed.cpu for timed in million), max(timed.megabytes for timed in million)
    what = "runner: CPU for a built-in run, with journal and CSVs"
    yield Row(what, f"{cpu / 1000:.4f} ms", "not run here", "under 0.01 ms", cpu / 1000 < 0.01)
    yield Row("runner: a million runs", f"{megabytes:.0f} MB", "", "under 300 MB", megabytes < 300)
    growth = cpu / tenth
    yield Row("runner: CPU for 10 times the runs", f"{growth:.1f} times", "", "at most 12", growth <= 12)
    gains = [run(bench, TYPICAL, 4000, 1).wall / run(bench, TYPICAL, 4000, 2).wall for _ in bench.seeds]
    gain = median(gains)
    yield Row("runner: two cores against one", f"{gain:.2f} times faster", "", "1.8 or more", gain >= 1.8)
