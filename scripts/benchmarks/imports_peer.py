"""With pandas and SciPy, the means of a file of runs, Friedman's test, and every pair's Wilcoxon test."""

import itertools
import sys

import pandas as pd
from scipy import stats

means = pd.read_csv(sys.argv[1]).groupby(["instance", "algorithm"])["objective"].mean().unstack()
print(stats.friedmanchisquare(*means.to_numpy().T).pvalue)
for first, second in itertools.combinations(means.columns, 2):
    print(first, second, stats.wilcoxon(means[first], means[second]).pvalue)
