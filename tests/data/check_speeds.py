"""Usage: check_speeds.py FOLDER LIMIT. Computes a comparison's figures on speed again with SciPy."""

import sys

import numpy as np
import pandas as pd
from scipy import stats

folder, limit = sys.argv[1], float(sys.argv[2])
runs = pd.read_csv(f"{folder}/timings.csv").merge(
    pd.read_csv(f"{folder}/runs.csv")[["instance", "algorithm", "status"]]
)
runs["solved"] = ~runs["cut_off"] & (runs["status"] == "ok")
assert 0 < runs["solved"].sum() < len(runs), "the limit must cut off some runs"
runs["counted"] = runs["seconds"].where(runs["solved"], limit)

for row in pd.read_csv(f"{folder}/compare_times.csv").itertuples():
    own = runs[runs["algorithm"] == row.algorithm]
    expected = [
        own["solved"].sum(),
        stats.gmean(own["counted"] + 1) - 1,
        own["seconds"].where(own["solved"], 2 * limit).mean(),
    ]
    np.testing.assert_allclose([row.solved, row.sgm_seconds, row.par2], expected, rtol=1e-4)

times = runs.pivot(index="instance", columns="algorithm", values="counted")
pairs = pd.read_csv(f"{folder}/compare_pairs.csv")
logs = [np.log(times[row.baseline] / times[row.newcomer]) for row in pairs.itertuples()]
np.testing.assert_allclose(pairs["speedup"], [np.exp(own.mean()) for own in logs], rtol=1e-3)
p_values = np.array([stats.wilcoxon(own[own != 0], method="exact").pvalue for own in logs])
order = np.argsort(p_values)
holm = np.minimum(1, np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1)))
np.testing.assert_allclose(pairs["p_speed"].to_numpy()[order], holm, rtol=1e-6)
