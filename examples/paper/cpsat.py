"""The job shop as a model for OR-Tools' CP-SAT, with a budget in its own deterministic time."""

from __future__ import annotations

import sys
from pathlib import Path

from ortools.sat.python import cp_model

sys.path.append(str(Path(__file__).parent.parent / "jobshop"))
from shop import read  # noqa: E402

instance, solution, budget = sys.argv[1:]
jobs, model = read(Path(instance)), cp_model.CpModel()
horizon = sum(time for job in jobs for _, time in job)
starts = [[model.new_int_var(0, horizon, "") for _ in job] for job in jobs]
makespan = model.new_int_var(0, horizon, "")
machines: dict[int, list[object]] = {}
for job, own in zip(jobs, starts):
    for (machine, time), start, later in zip(job, own, [*own[1:], makespan]):
        machines.setdefault(machine, []).append(model.new_fixed_size_interval_var(start, time, ""))
        model.add(start + time <= later)
for intervals in machines.values():
    model.add_no_overlap(intervals)
model.minimize(makespan)

solver = cp_model.CpSolver()
solver.parameters.num_workers, solver.parameters.max_deterministic_time = 1, float(budget)
solver.solve(model)
Path(solution).write_text("\n".join(" ".join(str(solver.value(start)) for start in own) for own in starts))
