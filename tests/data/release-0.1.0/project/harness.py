"""Speaks repro's protocol on stdin and stdout, so that solver.py need not."""

from __future__ import annotations

import json
import random
import sys
from collections.abc import Callable
from typing import Any

PROTOCOL = 1
CHANNEL = sys.stdout


class OutOfBudget(Exception):
    """Ends the run. The last solution that was submitted counts."""


class Run:
    """One instance to solve with one seed."""

    def __init__(self, message: dict[str, Any]) -> None:
        self.instance: dict[str, Any] = message["instance"]
        self.params: dict[str, Any] = message["params"]
        #: The work that the run may cost, and the seconds that it may take; None for no limit.
        self.budget: float | None = message["budget"]
        self.timeout: float | None = message["timeout"]
        #: Draw all random numbers from here, so that the run can be repeated.
        self.rng = random.Random(message["seed"])
        self.own_work = 0.0

    def score(self, solution: object) -> float | None:
        """The solution's objective, or None if it is infeasible. Counts as work."""
        reply = request({"type": "score", "solution": solution})
        return float(reply["objective"]) if reply["feasible"] else None

    def ask(self, query: object) -> Any:
        """The problem's answer to a query. Counts as work."""
        return request({"type": "query", "query": query})["answer"]

    def spend(self, work: float) -> None:
        """Counts work that the solver did by itself, in the problem's unit."""
        if self.budget is not None and self.own_work + work > self.budget:
            raise OutOfBudget
        self.own_work += work

    def submit(self, solution: object) -> None:
        """Makes a feasible solution the run's answer, in place of any earlier one."""
        send({"type": "solution", "solution": solution, "work": self.own_work})


def send(message: dict[str, Any]) -> None:
    print(json.dumps(message), file=CHANNEL, flush=True)


def request(message: dict[str, Any]) -> Any:
    send(message)
    reply = json.loads(sys.stdin.buffer.readline())
    if reply["type"] == "stop":
        raise OutOfBudget
    return reply


def serve(solve: Callable[[Run], None]) -> None:
    """Calls `solve` for each run, until repro closes stdin."""
    # A stray print() must not be taken for a message.
    sys.stdout = sys.stderr
    for line in sys.stdin.buffer:
        message = json.loads(line)
        if message["protocol"] != PROTOCOL:
            sys.exit(f"repro speaks protocol {message['protocol']}, and this solver {PROTOCOL}")
        run = Run(message)
        try:
            solve(run)
        except OutOfBudget:
            pass
        send({"type": "done", "work": run.own_work})
