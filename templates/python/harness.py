"""Speaks repro's protocol on stdin and stdout, so that your solver need not."""

from __future__ import annotations

import json
import os
import random
import signal
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

__all__ = ["OutOfBudget", "OutOfTime", "Run", "serve"]

PROTOCOL = 1
CHANNEL: TextIO = sys.stdout
#: Libraries call back from their own threads, and two messages must not mix.
CHANNEL_LOCK = threading.RLock()


class OutOfBudget(Exception):
    """Ends the run. The last solution that was submitted counts."""


class OutOfTime(OutOfBudget):
    """The time limit has come. There is one more second in which to submit a solution."""


class Run:
    """One instance to solve with one seed."""

    def __init__(self, message: dict[str, Any]) -> None:
        self.instance: dict[str, Any] = message["instance"]
        self.params: dict[str, Any] = message["params"]
        #: The instance's name in the results, such as "eil51".
        self.label: str = message.get("label", "")
        #: The problem's settings. They are already applied to `instance`.
        self.settings: dict[str, Any] = message.get("settings", {})
        #: The work that the run may cost, and the seconds that it may take; None for no limit.
        self.budget: float | None = message["budget"]
        self.timeout: float | None = message["timeout"]
        #: The run ends after so many seconds and keeps its last solution; at `timeout` it would lose it.
        self.time_limit: float | None = message.get("time_limit")
        #: Draw all random numbers from here, so that the run can be repeated.
        self.rng = random.Random(message["seed"])
        #: For a library with its own generator. It is below 2**31, since many take no more.
        self.seed: int = message["seed"] % 2**31
        #: Each becomes a column of runs.csv: `run.counters["restarts"] += 1`.
        self.counters: dict[str, float] = defaultdict(float)
        #: Set this if you have proved that no solution beats some value.
        self.bound: float | None = None
        self.own_work = 0.0
        self._started = time.time()

    def seconds_left(self) -> float:
        """The time until `time_limit` or `timeout`. It is infinite without them."""
        limits = [limit for limit in (self.time_limit, self.timeout) if limit is not None]
        return max(0.0, self._started + min(limits, default=float("inf")) - time.time())

    def score(self, solution: object) -> float | None:
        """The solution's objective, or None if it is infeasible. Counts as work."""
        reply = request({"type": "score", "solution": solution})
        self._started += reply.get("checker_seconds", 0.0)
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


class TimeLimit:
    """Turns the SIGTERM that repro sends at the time limit into `OutOfTime`, raised inside `solve`."""

    def __init__(self) -> None:
        self.run: Run | None = None
        self.has_come = False
        self.is_pending = False
        self.open_exchanges = 0
        self.pid = os.getpid()

    def listen(self) -> None:
        # A solver's own handler stays.
        if is_main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            self.pid = os.getpid()
            signal.signal(signal.SIGTERM, self.on_signal)

    def on_signal(self, number: int, _frame: object) -> None:
        if self.run is None or self.run.seconds_left() > 0.05 or os.getpid() != self.pid:
            # Someone else sent it, and a run that was cut short must not pass for a finished one.
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        elif not self.has_come:
            self.has_come = self.is_pending = True
            self.raise_if_pending()

    def raise_if_pending(self) -> None:
        if self.is_pending and self.open_exchanges == 0:
            self.is_pending = False
            raise OutOfTime

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """Holds the exception back, so that it never leaves half a message or an unread reply."""
        if not is_main_thread():
            yield
            return
        self.open_exchanges += 1
        try:
            yield
        finally:
            self.open_exchanges -= 1
        self.raise_if_pending()


TIME_LIMIT = TimeLimit()


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def as_plain(value: Any) -> Any:
    """NumPy's arrays and numbers as lists and Python's numbers."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be sent to repro: use lists, dicts, numbers and text")


def send(message: dict[str, Any]) -> None:
    with TIME_LIMIT.deferred(), CHANNEL_LOCK:
        CHANNEL.write(json.dumps(message, default=as_plain) + "\n")
        CHANNEL.flush()


def request(message: dict[str, Any]) -> Any:
    if TIME_LIMIT.has_come:
        raise OutOfTime
    with TIME_LIMIT.deferred(), CHANNEL_LOCK:
        send(message)
        reply = json.loads(sys.stdin.buffer.readline())
    if reply["type"] == "stop":
        raise OutOfBudget
    return reply


def reserve_stdout() -> TextIO:
    """Returns the only way to stdout. What print(), a C library or a child writes there goes to stderr."""
    channel = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return channel


def serve(solve: Callable[[Run], None]) -> None:
    """Calls `solve` for each run, until repro closes stdin."""
    global CHANNEL
    CHANNEL = reserve_stdout()
    TIME_LIMIT.listen()
    for line in sys.stdin.buffer:
        message = json.loads(line)
        if message["protocol"] != PROTOCOL:
            sys.exit(f"repro speaks protocol {message['protocol']}, and this solver {PROTOCOL}")
        run = Run(message)
        try:
            TIME_LIMIT.run = run
            solve(run)
            TIME_LIMIT.run = None
        except OutOfBudget:
            TIME_LIMIT.run = None
        send({"type": "done", "work": run.own_work, "bound": run.bound, "counters": run.counters})
        if TIME_LIMIT.has_come:
            # The exception may have left the solver's own data half changed.
            return
