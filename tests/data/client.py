"""Checks the Python client against the binary on the PATH. It runs in an empty folder."""

import os
import signal
import subprocess
import sys
import threading
import time

import pandas as pd
import repro_harness as rh

SPEC = {
    "problem": "ptsp",
    "instances": [{"name": "eil51", "label": "007"}],
    "algorithms": [{"name": "random-best", "label": "NA", "params": {"max_tours": 20}}],
    "replicates": 3,
    "claims": [
        {"id": "A", "claim": "Tours are <long>.", "checks": {"measured": "mean(objective)", "above": 1}}
    ],
}

first, second = rh.run(SPEC, seed=1), rh.run(SPEC, seed=2, set={"p": 0.3})
assert list(first.runs[["instance", "algorithm"]].iloc[0]) == ["007", "NA"]
assert first.runs["objective"].min() > second.runs["objective"].max(), (
    "the first study must keep its own runs"
)
assert (first.runs["gap"] > 0).all() and (first.runs["seconds"] > 0).all()
assert list(first.curves.groupby("replicate")["best"].last()) == list(first.runs["objective"])
assert sorted(first.solutions["solution"][0]["tour"]) == list(range(1, 52))
assert abs(first.tables["summary"]["mean"][0] - first.runs["objective"].mean()) < 1e-6
assert list(first.verdicts["id"]) == ["A"] and "&lt;long&gt;" in first._repr_html_()
assert rh.load(second.folder).runs.equals(second.runs)

frame = pd.DataFrame({"A": range(100, 108), "B": range(110, 118)}, index=[f"i{at}" for at in range(8)])
assert "A is better than B" in rh.compare(frame.rename_axis("instance")).conclusions[0]
assert "A is worse than B" in rh.compare(frame.rename_axis("instance"), maximise=True).conclusions[0]

for call, words in [
    (lambda: rh.run({**SPEC, "replicate": 3}), "did you mean `replicates`"),
    (lambda: rh.run(SPEC, jbos=2), "--jbos"),
    (lambda: rh.load("nowhere"), "nowhere"),
]:
    try:
        call()
        sys.exit(f"no error with {words}")
    except rh.ReproError as error:
        assert words in str(error), error


def interrupt():
    while not (os.path.exists("pid") and os.path.getsize("pid")):
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)


signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=interrupt).start()
endless = {"label": "s", "command": ["sh", "-c", "echo $$ >pid; exec sleep 600"], "replicates": 1}
try:
    rh.run({**SPEC, "algorithms": [endless]})
    sys.exit("the interrupt was lost")
except KeyboardInterrupt:
    with open("pid") as file:
        assert subprocess.run(["sh", "-c", f"kill -0 {file.read()}"]).returncode != 0, "the solver still runs"
