"""The harness's own CPU time for one run of an external program."""

from __future__ import annotations

import csv
import json
import shutil
import statistics
import sys
from collections.abc import Iterator

from common import Bench, Row

TARGET_MS = 3.0
PLAIN_TARGET_MS = 1.0

# Each leaves its own CPU time, its start-up included, in a file, to be taken off the total.
PROGRAM = """
import os, sys, time
for line in [] if sys.argv[1] == "alone" else sys.stdin.buffer:
    print('{"type": "solution", "solution": %s}' % sys.argv[2])
    if sys.argv[1] == "exit":
        break
    print('{"type": "done"}')
with open("cpu.txt", "a") as log:
    print(time.process_time(), file=log)
os._exit(0)
"""


def command(bench: Bench, mode: str) -> list[str]:
    (bench.scratch / "program.py").write_text(PROGRAM)
    return [sys.executable, "-S", "program.py", mode, json.dumps({"tour": list(range(1, 101))})]


def noted_seconds(bench: Bench) -> list[float]:
    """What each program has noted since the last call."""
    log = bench.scratch / "cpu.txt"
    seconds = [float(word) for word in log.read_text().split()]
    log.unlink()
    return seconds


def exit_seconds(bench: Bench) -> float:
    """What the program's exit costs after its last look at the clock, with no harness around it."""
    totals = [bench.run(command(bench, "alone")).cpu for _ in range(31)]
    return statistics.median(total - own for total, own in zip(totals, noted_seconds(bench), strict=True))


def harness_seconds(bench: Bench, mode: str, runs: int, exit_cost: float) -> float:
    """The CPU time of `repro run` and its keeper processes, without the program's."""
    spec = {
        "problem": "ptsp",
        "instances": ["kroA100"],
        "algorithms": [{"label": "idle", "command": command(bench, mode), "timeout": 60, "memory": 1000}],
        "replicates": runs,
    }
    (bench.scratch / "spec.yaml").write_text(json.dumps(spec))
    shutil.rmtree(bench.scratch / "results", ignore_errors=True)
    total = bench.repro("run", "spec.yaml", "--jobs", 1).cpu
    return total - sum(seconds + exit_cost for seconds in noted_seconds(bench))


def plain_seconds(bench: Bench, runs: int) -> float:
    """The CPU time of `repro run` and its keepers, without what timings.csv shows for the program."""
    command = ["sh", "-c", 'echo 1 >"$1"; echo cost $2', "{instance}", "{solution}", "{seed}"]
    spec = {
        "problem": {"name": "idle", "sense": "minimise"},
        "instances": ["spec.yaml"],
        "algorithms": [{"label": "idle", "command": command, "parse": {"objective": r"cost (\d+)"}}],
        "replicates": runs,
    }
    (bench.scratch / "spec.yaml").write_text(json.dumps(spec))
    shutil.rmtree(bench.scratch / "results", ignore_errors=True)
    total = bench.repro("run", "spec.yaml", "--jobs", 1).cpu
    with (bench.scratch / "results/spec/timings.csv").open() as timings:
        return total - sum(float(row["cpu_seconds"]) for row in csv.DictReader(timings))


def finished_seconds(bench: Bench, files: int) -> float:
    """The time for a spec whose runs are in the journal, and whose solver has many files beside it."""
    folder = bench.scratch / "crowded"
    for number in range(files):
        path = folder / f"part{number % 50}" / f"{number}.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{number}\n" * 500)
    entry = {"label": "idle", "command": ["echo", "1"], "parse": {"objective": "(1)"}, "replicates": 100}
    spec = {"problem": {"name": "idle", "sense": "minimise"}, "instances": ["crowded.yaml"]}
    (folder / "crowded.yaml").write_text(json.dumps({**spec, "algorithms": [entry]}))
    bench.repro("run", "crowded/crowded.yaml")
    seconds = statistics.median(bench.repro("run", "crowded/crowded.yaml").wall for _ in bench.seeds)
    shutil.rmtree(folder)
    return seconds


def measure(bench: Bench) -> Iterator[Row]:
    wall = finished_seconds(bench, 5000)
    yield Row(
        "a finished spec with 5,000 files beside its solver", f"{wall:.2f} s", "", "under 1 s", wall < 1
    )
    each = statistics.median(plain_seconds(bench, 1001) - plain_seconds(bench, 1) for _ in bench.seeds)
    yield Row(
        what="harness CPU for a run of a plain program that writes a solution",
        ours=f"{each:.2f} ms",
        peer="",
        target=f"under {PLAIN_TARGET_MS:g} ms",
        met=each < PLAIN_TARGET_MS,
    )
    exit_cost = exit_seconds(bench)
    for mode, runs, what in [("stay", 2000, "that stays alive"), ("exit", 300, "started for each run")]:
        # The difference from a single run leaves out the fixed cost of the summary and its plot.
        extra = [
            harness_seconds(bench, mode, runs + 1, exit_cost) - harness_seconds(bench, mode, 1, exit_cost)
            for _ in bench.seeds
        ]
        each = 1000 * statistics.median(extra) / runs
        yield Row(
            what=f"harness CPU for a run on kroA100, with a program {what}",
            ours=f"{each:.2f} ms",
            peer="",
            target=f"under {TARGET_MS:g} ms",
            met=each < TARGET_MS,
        )
