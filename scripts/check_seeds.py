#!/usr/bin/env python3
"""Runs every bundled spec under several seeds, and fails if a claim both holds and fails."""

import argparse
import csv
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

HOLDS = {"reproduced", "consistent"}
FAILS = {"not-reproduced", "not-attained"}


def verdicts(repro: str, seed: int, out: Path) -> dict[str, str]:
    """Each claim's verdict under one seed."""
    command = [repro, "all", "--seed", str(seed), "--out", str(out)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    found = {}
    for path in sorted(out.glob("*/*/verdicts.csv")):
        with path.open(newline="", encoding="utf-8") as file:
            found.update({row["id"]: row["verdict"] for row in csv.DictReader(file)})
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10, help="how many seeds, from 1 (default: 10)")
    parser.add_argument("--repro", default="target/release/repro", help="the program to run")
    parser.add_argument("--out", type=Path, help="keep the results here, a folder for each seed")
    args = parser.parse_args()

    seen: defaultdict[str, Counter[str]] = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(1, args.seeds + 1):
            for claim, verdict in verdicts(args.repro, seed, (args.out or Path(scratch)) / str(seed)).items():
                seen[claim][verdict] += 1

    varying = {claim: counts for claim, counts in seen.items() if len(counts) > 1}
    flipping = [claim for claim, counts in varying.items() if counts.keys() & HOLDS and counts.keys() & FAILS]
    for claim, counts in varying.items():
        print(f"{claim}: " + ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    print(f"{len(seen) - len(varying)} of {len(seen)} claims have one verdict under all {args.seeds} seeds.")
    print(f"Claims that both hold and fail: {', '.join(flipping) or 'none'}.")
    return 1 if flipping or not seen else 0


if __name__ == "__main__":
    sys.exit(main())
