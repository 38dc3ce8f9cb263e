//! Two-sided rank tests of two samples, and Holm's correction for making several.
//!
//! The exact tests count rearrangements of the ranks as they are, ties included. Ranks are doubled
//! for that, which makes the shared rank of a tie a whole number.

use super::{
    Stratum, binomial_pmf, normal_cdf,
    ranks::{Ranks, rising_order, tied},
};

/// Mann-Whitney is exact while the products of the sample sizes add up to at most this.
const MAX_EXACT_PRODUCT: f64 = 1000.0;
/// Wilcoxon is exact up to this many pairs that differ.
const MAX_EXACT_PAIRS: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RankTest {
    /// Two-sided.
    pub p: f64,
    /// Vargha and Delaney's effect size: P(a > b) + P(a = b) / 2.
    pub a12: f64,
}

/// The Mann-Whitney test of several pairs of samples, each ranked on its own: the statistic is the sum of their U.
/// Their weights do not count. An infinite value ranks beyond all others.
pub fn stratified_mann_whitney(strata: &[Stratum]) -> RankTest {
    rank_sum_test(strata, MAX_EXACT_PRODUCT)
}

/// The same by the normal approximation, which is up to a hundred times faster.
pub fn approximate_mann_whitney(strata: &[Stratum]) -> RankTest {
    rank_sum_test(strata, 0.0)
}

fn rank_sum_test(strata: &[Stratum], max_exact_product: f64) -> RankTest {
    if strata.is_empty() || strata.iter().any(|own| own.a.is_empty() || own.b.is_empty()) {
        return RankTest { p: f64::NAN, a12: f64::NAN };
    }
    let pairs: f64 = strata.iter().map(|own| own.a.len() as f64 * own.b.len() as f64).sum();
    let exact = pairs <= max_exact_product;
    let (mut u, mut variance, mut counts) = (0.0, 0.0, vec![1.0]);
    for Stratum { a, b, .. } in strata {
        let Ranks { ranks, tie_term } = Ranks::of_both(a, b);
        let (n, m) = (a.len() as f64, b.len() as f64);
        u += ranks[..a.len()].iter().sum::<f64>() - n * (n + 1.0) / 2.0;
        variance += n * m / 12.0 * (n + m + 1.0 - tie_term / ((n + m) * (n + m - 1.0)));
        if exact {
            counts = convolve(&counts, &counts_of_doubled_u(&ranks, a.len()));
        }
    }
    let p = if exact {
        both_tails(&counts, (2.0 * u) as usize)
    } else {
        both_normal_tails(u - pairs / 2.0, variance)
    };
    RankTest { p, a12: u / pairs }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SignedRankTest {
    /// Two-sided.
    pub p: f64,
    /// The ranks of the pairs with a > b less those with a < b, as a fraction of all ranks.
    pub balance: f64,
}

/// Wilcoxon's signed-rank test of paired samples. Pairs that tie are left out.
pub fn wilcoxon(a: &[f64], b: &[f64]) -> SignedRankTest {
    if a.is_empty() || a.len() != b.len() {
        return SignedRankTest { p: f64::NAN, balance: f64::NAN };
    }
    let differences: Vec<f64> =
        a.iter().zip(b).filter(|(a, b)| !tied(**a, **b)).map(|(a, b)| a - b).collect();
    if differences.is_empty() {
        return SignedRankTest { p: 1.0, balance: 0.0 };
    }
    let sizes: Vec<f64> = differences.iter().map(|difference| difference.abs()).collect();
    let Ranks { ranks, tie_term } = Ranks::of(&sizes);
    let positive: f64 = ranks.iter().zip(&differences).filter(|(_, d)| **d > 0.0).map(|(rank, _)| rank).sum();
    let n = differences.len() as f64;
    let expected = n * (n + 1.0) / 4.0;
    let p = if differences.len() <= MAX_EXACT_PAIRS {
        both_tails(&sums_of_all_subsets(&doubled(&ranks)), (2.0 * positive) as usize)
    } else {
        both_normal_tails(positive - expected, n * (n + 1.0) * (2.0 * n + 1.0) / 24.0 - tie_term / 48.0)
    };
    SignedRankTest { p, balance: positive / expected - 1.0 }
}

/// The two-sided sign test of so many wins and losses.
pub fn sign_test(wins: usize, losses: usize) -> f64 {
    let tail = (0..=wins.min(losses)).map(|k| binomial_pmf(k as f64, (wins + losses) as f64, 0.5));
    (2.0 * tail.sum::<f64>()).min(1.0)
}

/// Holm's adjusted p-values, in the order given. A NaN stays NaN and does not count as a test.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let order = rising_order(p_values).into_iter().map(|test| test as usize);
    let order = Vec::from_iter(order.filter(|&test| !p_values[test].is_nan()));
    let mut adjusted = p_values.to_vec();
    let mut so_far = 0.0_f64;
    for (passed, &test) in order.iter().enumerate() {
        so_far = so_far.max((order.len() - passed) as f64 * p_values[test]).min(1.0);
        adjusted[test] = so_far;
    }
    adjusted
}

fn doubled(ranks: &[f64]) -> Vec<usize> {
    ranks.iter().map(|rank| (2.0 * rank) as usize).collect()
}

/// How many ways of giving `size` of the ranks to the first sample yield each value of twice its U.
fn counts_of_doubled_u(ranks: &[f64], size: usize) -> Vec<f64> {
    // The two samples' U add up to a constant, so it is enough to choose the smaller sample.
    let smaller = size.min(ranks.len() - size);
    let mut counts = sums_of_subsets(&doubled(ranks), smaller).split_off(smaller * (smaller + 1));
    counts.resize(2 * size * (ranks.len() - size) + 1, 0.0);
    if smaller != size {
        counts.reverse();
    }
    counts
}

fn convolve(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; a.len() + b.len() - 1];
    for (shift, a) in a.iter().enumerate() {
        sums[shift..].iter_mut().zip(b).for_each(|(sum, b)| *sum += a * b);
    }
    sums
}

/// How many subsets of `size` of the `items` have each sum.
fn sums_of_subsets(items: &[usize], size: usize) -> Vec<f64> {
    let largest = items.iter().copied().max().unwrap_or(0);
    let mut by_size: Vec<Vec<f64>> = (0..=size).map(|taken| vec![0.0; taken * largest + 1]).collect();
    by_size[0][0] = 1.0;
    for &item in items {
        for taken in (1..=size).rev() {
            let (fewer, more) = by_size.split_at_mut(taken);
            for (with_item, without) in more[0][item..].iter_mut().zip(&fewer[taken - 1]) {
                *with_item += without;
            }
        }
    }
    by_size.swap_remove(size)
}

/// How many subsets of the `items` have each sum.
fn sums_of_all_subsets(items: &[usize]) -> Vec<f64> {
    let mut counts = vec![1.0];
    for &item in items {
        counts.resize(counts.len() + item, 0.0);
        for sum in (item..counts.len()).rev() {
            counts[sum] += counts[sum - item];
        }
    }
    counts
}

/// Twice the smaller tail: ties can make the distribution lopsided.
fn both_tails(counts: &[f64], observed: usize) -> f64 {
    let total = |counts: &[f64]| counts.iter().sum::<f64>();
    (2.0 * total(&counts[..=observed]).min(total(&counts[observed..])) / total(counts)).min(1.0)
}

/// The normal approximation, with a continuity correction.
fn both_normal_tails(deviation: f64, variance: f64) -> f64 {
    if deviation.abs() <= 0.5 {
        return 1.0;
    }
    2.0 * normal_cdf((0.5 - deviation.abs()) / variance.sqrt())
}
