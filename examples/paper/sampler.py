"""Our method for the job shop: it samples schedules from a noisy priority rule, and keeps the best."""

from __future__ import annotations

import random
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "jobshop"))
from shop import Jobs, read  # noqa: E402


def sample(jobs: Jobs, noise: float, rng: random.Random) -> tuple[int, list[list[int]]]:
    """Of the operations that can start first, the one with the most work left goes next."""
    starts: list[list[int]] = [[] for _ in jobs]
    ready, free = [0] * len(jobs), [0] * len(jobs[0])
    left = [sum(time for _, time in job) for job in jobs]
    while waiting := [job for job, work in enumerate(left) if work]:
        earliest = {job: max(ready[job], free[jobs[job][len(starts[job])][0]]) for job in waiting}
        job = min(waiting, key=lambda job: (earliest[job], -left[job] * rng.lognormvariate(0, noise)))
        machine, time = jobs[job][len(starts[job])]
        starts[job].append(earliest[job])
        ready[job] = free[machine] = earliest[job] + time
        left[job] -= time
    return max(ready), starts


if __name__ == "__main__":
    instance, solution, seed, noise, samples = sys.argv[1:]
    jobs, rng = read(Path(instance)), random.Random(seed)
    _, starts = min(sample(jobs, float(noise), rng) for _ in range(int(samples)))
    Path(solution).write_text("\n".join(" ".join(map(str, job)) for job in starts))
