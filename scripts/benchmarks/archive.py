"""Packing and verifying: the time for the five papers, and the memory for a large instance."""

from __future__ import annotations

from collections.abc import Iterator

from common import Bench, Row

SPEC = """
problem: {name: bytes, sense: minimise}
instances: [instance.txt]
algorithms: [{label: size, command: [wc, -c, "{instance}"], parse: {objective: '(\\d+)'}, replicates: 1}]
"""


def packing_megabytes(bench: Bench, instance_megabytes: int) -> float:
    (bench.scratch / "large.yaml").write_text(SPEC)
    line = " ".join(map(str, range(100_000, 114_285))).ljust(99_999) + "\n"
    with (bench.scratch / "instance.txt").open("w") as file:
        file.writelines(line for _ in range(10 * instance_megabytes))
    bench.repro("run", "large.yaml", "--out", "large")
    return bench.repro("pack", "large", "--to", "large.zip").megabytes


def measure(bench: Bench) -> Iterator[Row]:
    small, large = (packing_megabytes(bench, size) for size in (1, 500))
    ours = f"{small:.0f} MB and {large:.0f} MB"
    yield Row("`repro pack`, an instance of 1 MB and of 500 MB", ours, "", "no growth", large <= small + 2)


def outside(bench: Bench) -> Iterator[Row]:
    bench.repro("all", "--jobs", 2)
    bench.repro("pack", "--to", "papers.zip")
    timed = bench.repro("verify", "papers.zip", "--rerun", 0, "--jobs", 2)
    ours = f"{timed.wall:.1f} s ({timed.cpu:.1f} s CPU)"
    yield Row("`repro verify --rerun 0`, the five papers on two cores", ours, "", "15 s", timed.wall <= 15)
