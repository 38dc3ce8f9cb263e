"""Runs repro from Python, gives its results as data frames, and helps to write a solver."""

from .command import ReproError
from .solver import OutOfBudget, OutOfTime, Run, serve
from .study import Study, compare, load, run, tune

__all__ = [
    "OutOfBudget",
    "OutOfTime",
    "ReproError",
    "Run",
    "Study",
    "compare",
    "load",
    "run",
    "serve",
    "tune",
]
