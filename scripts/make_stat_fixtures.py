#!/usr/bin/env python3
"""Writes SciPy's answers to tests/data/stats/scipy.json, which the statistics are tested against.

Needs numpy and scipy. With --check, fails if the stored answers differ instead of writing them.
"""

import argparse
import itertools
import json
import math
import random
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

FIXTURES = Path(__file__).resolve().parent.parent / "tests/data/stats/scipy.json"
EVERY_PERMUTATION = stats.PermutationMethod(n_resamples=np.inf)

Case = dict[str, Any]

rng = random.Random(1)


def sample(size: int, shift: float = 0.0, values: int = 10**6) -> list[float]:
    """Whole numbers from `shift`: few `values` give many ties."""
    return [math.floor(rng.random() * values) + shift for _ in range(size)]


def descriptive() -> Iterator[Case]:
    for size, values in [(2, 100), (3, 100), (7, 4), (30, 10), (31, 1000)]:
        x, y = sample(size, values=values), sample(size, values=values)
        interval = stats.ttest_1samp(x, 0).confidence_interval()
        yield {
            "x": x,
            "y": y,
            "mean": [np.mean(x), interval.low, interval.high],
            "sd": np.std(x, ddof=1),
            "quantiles": list(np.quantile(x, [0, 0.1, 0.5, 0.975, 1])),
            "pearson": stats.pearsonr(x, y).statistic,
            "spearman": stats.spearmanr(x, y).statistic,
            "slope": stats.linregress(x, y).slope,
        }


def wilson() -> Iterator[Case]:
    for k, n in [(0, 1), (1, 1), (0, 10), (3, 10), (10, 10), (999, 1000)]:
        interval = stats.binomtest(k, n).proportion_ci(method="wilson")
        yield {"k": k, "n": n, "estimate": [k / n, interval.low, interval.high]}


def distributions() -> Iterator[Case]:
    def case(name: str, at: Sequence[float], value: float) -> Case:
        return {"name": name, "at": list(at), "value": value}

    for z in [-30, -5, -0.3, 0, 1.96, 7]:
        yield case("normal_cdf", [z], stats.norm.cdf(z))
    for p in [1e-200, 1e-9, 0.025, 0.4999, 0.5, 0.9, 0.999999]:
        yield case("normal_quantile", [p], stats.norm.ppf(p))
    for at in [(0, 5, 0), (5, 5, 1), (2, 5, 1), (3, 10, 0.3), (11, 10, 0.3), (480, 1000, 0.5)]:
        yield case("binomial_pmf", at, stats.binom.pmf(*at))
    for wins, losses in [(1, 0), (3, 3), (1, 9), (70, 45)]:
        yield case("sign_test", [wins, losses], stats.binomtest(wins, wins + losses).pvalue)
    for freedom in [1, 2, 3, 4, 9, 30, 499, 500, 100_000]:
        yield case("student_975", [freedom], stats.t.ppf(0.975, freedom))
    for point in [(0.5, 1), (3, 2), (7.8, 3), (60, 8), (900, 1001)]:
        yield case("chi_squared_tail", point, stats.chi2.sf(*point))
    for k, n in [(2, 5), (3, 10), (9, 7), (30, 20)]:
        q = stats.studentized_range.ppf(0.95, k, np.inf)
        yield case("critical_difference", [k, n], q * math.sqrt(k * (k + 1) / (12 * n)))


def mann_whitney() -> Iterator[Case]:
    def case(a: list[float], b: list[float], method: Any) -> Case:
        result = stats.mannwhitneyu(a, b, method=method)
        return {"a": a, "b": b, "p": result.pvalue, "a12": result.statistic / (len(a) * len(b))}

    for n, m in [(1, 1), (1, 9), (2, 2), (3, 4), (10, 10), (30, 30), (200, 5)]:
        yield case(sample(n), sample(m, 200_000.5), "exact")
    for n, m, values in [(2, 2, 2), (2, 9, 3), (3, 3, 2), (5, 4, 3), (7, 7, 4), (4, 12, 2)]:
        yield case(sample(n, 0, values), sample(m, 1, values), EVERY_PERMUTATION)
    yield case([3] * 4, [3] * 5, EVERY_PERMUTATION)
    yield case([3] * 5, [4] * 5, EVERY_PERMUTATION)
    for n, m, values in [(40, 40, 10**6), (50, 35, 5), (100, 100, 12)]:
        yield case(sample(n, 0, values), sample(m, 1, values), "asymptotic")


def stratified() -> Iterator[Case]:
    """The sum of U over two strata, from SciPy's permutation distribution of each."""

    def u(a: Any, b: Any) -> Any:
        return stats.rankdata([*a, *b])[: len(a)].sum()

    for sizes in [(1, 1, 1, 1), (2, 5, 4, 2), (4, 4, 5, 3)]:
        a, b, c, d = (sample(size, index % 2, 4) for index, size in enumerate(sizes))
        nulls = [
            [u(x, y), u(y, x)]
            if len(x) == 1
            else stats.permutation_test((x, y), u, n_resamples=np.inf).null_distribution
            for x, y in [(a, b), (c, d)]
        ]
        sums, observed = np.add.outer(*nulls), u(a, b) + u(c, d)
        tail = min(np.mean(sums <= observed), np.mean(sums >= observed))
        yield {"a": a, "b": b, "c": c, "d": d, "p": min(1.0, 2 * tail)}


def wilcoxon() -> Iterator[Case]:
    def case(a: list[float], b: list[float], method: Any) -> Case:
        return {"a": a, "b": b, "p": stats.wilcoxon(a, b, method=method, correction=True).pvalue}

    for n in [1, 2, 5, 6, 20, 50]:
        yield case(sample(n), sample(n, 250_000.5), "exact")
    for n, values in [(2, 3), (4, 3), (7, 3), (9, 4), (11, 5)]:
        yield case(sample(n, 0, values), sample(n, 1, values), EVERY_PERMUTATION)
    yield case([1, 2, 3, 4, 5, 6, 7], [1, 3, 4, 5, 6, 7, 8], EVERY_PERMUTATION)
    for n, values in [(120, 10**6), (160, 12)]:
        yield case(sample(n, 0, values), sample(n, 1, values), "asymptotic")


def friedman() -> Iterator[Case]:
    for n, k, values in [(2, 3, 1000), (5, 3, 3), (6, 4, 1000), (20, 4, 3), (12, 9, 6)]:
        blocks = [[value + j // 2 for j, value in enumerate(sample(k, 0, values))] for _ in range(n)]
        result = stats.friedmanchisquare(*np.transpose(blocks))
        ranks = stats.rankdata(blocks, axis=1)
        sums = ranks.sum(axis=0)
        distance, freedom = abs(sums[0] - sums[-1]), (n - 1) * (k - 1)
        conover_error = math.sqrt(2 * (n * (ranks**2).sum() - (sums**2).sum()) / freedom)
        yield {
            "blocks": blocks,
            "statistic": result.statistic,
            "p": result.pvalue,
            "mean_ranks": list(sums / n),
            "first_last_p": 2 * stats.norm.sf(distance / math.sqrt(n * k * (k + 1) / 6)),
            "first_last_conover_p": 2 * stats.t.sf(distance / conover_error, freedom),
        }


def holm() -> Iterator[Case]:
    """SciPy has no Holm, so this is its definition: the closure of Bonferroni's test."""
    for p in [[0.03], [0.01, 0.04, 0.03, 0.005], [0.02, 0.02, 0.9, 0.6, 0.0]]:
        subsets = [s for size in range(len(p)) for s in itertools.combinations(range(len(p)), size + 1)]
        bonferroni = {s: min(1.0, len(s) * min(p[i] for i in s)) for s in subsets}
        yield {"p": p, "adjusted": [max(bonferroni[s] for s in subsets if i in s) for i in range(len(p))]}


def agree(a: Any, b: Any) -> bool:
    if isinstance(a, dict):
        return a.keys() == b.keys() and all(agree(a[key], b[key]) for key in a)
    if isinstance(a, list):
        return len(a) == len(b) and all(map(agree, a, b))
    return bool(a == b) or not isinstance(a, str) and math.isclose(a, b, rel_tol=1e-9)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    check = parser.parse_args().check
    groups = []
    rank_tests = [mann_whitney, stratified, wilcoxon, friedman, holm]
    for make in [descriptive, wilson, distributions, *rank_tests]:
        cases = (json.dumps(case, separators=(",", ":"), allow_nan=False) for case in make())
        groups.append(f'"{make.__name__}": [\n' + ",\n".join(cases) + "\n]")
    text = "{\n" + ",\n".join(groups) + "\n}\n"
    if not check:
        FIXTURES.write_text(text)
    elif not agree(json.loads(text), json.loads(FIXTURES.read_text())):
        sys.exit(f"{FIXTURES} differs from SciPy's answers")


if __name__ == "__main__":
    main()
