//! The tests of two algorithms, and which design gets which.
//!
//! Throughout, `Less` means that the first side has the smaller gap, and so is the better one.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::{
    benchmark::{Block, Case, Sample, samples},
    finished::{Finished, Values, order_of_gaps},
    measures::any_failed,
};
use crate::analysis::stats::{
    ALPHA, Stratum, approximate_mann_whitney, binomial_pmf, holm, normal_cdf, permutation_test, sign_test,
    stratified_mann_whitney, wilcoxon,
};

/// Skewed runs fall mostly on one side of their own mean: 69% of them, if lognormal with σ = 1. So
/// against a deterministic value, only a share clearly above this one is evidence by itself.
const SKEWED_SHARE: f64 = 0.75;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Permutation,
    Wilcoxon,
    MannWhitney,
    /// One side is deterministic, and the other's mean is set against it.
    T,
    /// One side is deterministic, and the other's runs fall above or below it.
    Sign,
    /// Nothing is left to chance.
    Direct,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Permutation => "permutation test",
            Self::Wilcoxon => "Wilcoxon",
            Self::MannWhitney => "Mann-Whitney",
            Self::T => "t-test",
            Self::Sign => "sign test",
            Self::Direct => "no test",
        }
    }
}

#[derive(Debug, Clone)]
pub struct Test {
    pub method: Method,
    /// NaN for [`Method::Direct`].
    pub p: f64,
    /// By Holm's method.
    pub adjusted: f64,
    /// Where the evidence leans, be it significant or not.
    pub direction: Ordering,
    /// Where the ranks of the runs lean, if they do so clearly.
    pub ranks: Ordering,
    /// The p-value that the clearest possible result would have had.
    pub least_p: f64,
}

impl Test {
    fn new(method: Method, p: f64, direction: Ordering) -> Self {
        Self { method, p, adjusted: p, direction, ranks: Equal, least_p: 0.0 }
    }

    pub fn direct(direction: Ordering) -> Self {
        Self::new(Method::Direct, f64::NAN, direction)
    }

    /// The direction if the test is significant, and otherwise `Equal`.
    pub fn finding(&self) -> Ordering {
        if self.adjusted <= ALPHA || self.method == Method::Direct { self.direction } else { Equal }
    }

    /// Whether the two differ in their gaps, in a comparison of so many pairs.
    pub fn of_gaps(gaps: &Finished<2>, pairs: usize) -> Self {
        let is_deterministic = gaps.sides().all(|side| side.fixed);
        let has_single_runs = gaps.sides().all(|side| side.is_single());
        if has_single_runs && sign_test(gaps.instances.len(), 0) * pairs as f64 <= ALPHA {
            let test = Self::across_instances(gaps);
            // Between deterministic methods, some wins and no loss are a fact, however many the ties.
            let orders = || {
                gaps.means(0).into_iter().zip(gaps.means(1)).map(|(a, b)| order_of_gaps(gaps.origin, a, b))
            };
            let dominates = orders().any(Ordering::is_lt) != orders().any(Ordering::is_gt);
            let is_settled = test.p * pairs as f64 <= ALPHA;
            let is_fact = is_deterministic && dominates && !is_settled;
            return if is_fact { Self::direct(gaps.order()) } else { test };
        }
        if is_deterministic {
            return Self::direct(gaps.order());
        }
        if has_fixed_side(gaps) {
            return Self::against_fixed(gaps);
        }
        Self::of_runs(gaps, pairs)
    }

    /// The permutation test of the gaps, as one of so many tests.
    fn of_runs(gaps: &Finished<2>, tests: usize) -> Self {
        let scores = |side: &Values| side.scores.clone();
        let strata = gaps.cases().map(|(weight, [a, b])| Stratum { weight, a: scores(a), b: scores(b) });
        let test = Self::by_permutation(&strata.collect::<Vec<_>>(), tests);
        if gaps.may_be_means(0) == gaps.may_be_means(1) {
            return test;
        }
        // Most skewed runs beat their own mean, so the ranks would find a difference from a printed mean
        // where there is none. The difference must show whether the value is one run or an exact mean.
        let p = test.p.max(Self::against_fixed(gaps).p);
        Self { p, adjusted: p, ..test }
    }

    /// Whether one side fails more often than the other; `None` if no run failed.
    pub fn of_failures(blocks: &[Block], sides: [usize; 2], pairs: usize) -> Option<Self> {
        if !any_failed(blocks, sides) {
            return None;
        }
        let failed = |sample: &Sample| {
            Vec::from_iter(sample.runs.iter().map(|run| f64::from(run.objective.is_none()))).into()
        };
        let mut strata = Vec::new();
        for block in blocks {
            let weight = 1.0 / block.cases.len() as f64;
            let samples = block.samples(sides[0]).zip(block.samples(sides[1]));
            strata.extend(samples.map(|(a, b)| Stratum { weight, a: failed(a), b: failed(b) }));
        }
        Some(if samples(blocks, sides).all(|sample| sample.fixed) {
            Self::direct(order_of_failures(blocks, sides))
        } else {
            Self::by_permutation(&strata, 2 * pairs)
        })
    }

    /// Wilcoxon's test of the instances' mean gaps, which speaks of other instances like them.
    pub fn across_instances(gaps: &Finished<2>) -> Self {
        let [a, b] =
            [0, 1].map(|side| gaps.means(side).iter().map(|gap| gaps.origin + gap).collect::<Vec<_>>());
        let test = wilcoxon(&a, &b);
        Self { least_p: sign_test(a.len(), 0), ..Self::new(Method::Wilcoxon, test.p, sign(test.balance)) }
    }

    /// The test on one instance, as one of so many, and the chance that a run of the first side beats one of the
    /// second. It is the test of a pair that has no other instance, unless runs failed or time must be saved.
    pub fn on_instance(
        block: &Block,
        sides: [usize; 2],
        gaps: &Finished<2>,
        tests: Option<usize>,
    ) -> (Self, f64) {
        let alone = std::slice::from_ref(block);
        let has_failures = any_failed(alone, sides);
        let (ranked, a12) = Self::by_ranks(alone, sides, has_failures && tests.is_some());
        let [first, second] = sides.map(|side| block.samples(side).all(|sample| sample.fixed));
        let test = if gaps.is_empty() || (first && second) {
            Self::direct(order_of_failures(alone, sides).then_with(|| gaps.order()))
        } else if !has_failures && has_fixed_side(gaps) {
            Self::against_fixed(gaps)
        } else if first || second {
            let gaps_of = |case: &Case, side: usize| {
                let Sample { runs, fixed, .. } = case.sample(side);
                let distinct = runs.iter().take(if *fixed { 1 } else { usize::MAX });
                Vec::from_iter(distinct.map(|run| case.gap(run.objective)))
            };
            let scores = block.cases.iter().map(|case| sides.map(|side| gaps_of(case, side)));
            let [wins, losses] =
                wins_and_losses(gaps.origin, scores.collect::<Vec<_>>().iter().map(|[a, b]| [&a[..], b]));
            Self::new(Method::Sign, sign_test(wins, losses), losses.cmp(&wins))
        } else {
            tests.filter(|_| !has_failures).map_or(ranked, |tests| Self::of_runs(gaps, tests))
        };
        (test, a12)
    }

    /// The Mann-Whitney test of all runs, a failed one ranking behind every result, and its A12.
    pub fn by_ranks(blocks: &[Block], sides: [usize; 2], is_exact: bool) -> (Self, f64) {
        let rank_test = if is_exact { stratified_mann_whitney } else { approximate_mann_whitney };
        let cases = blocks.iter().flat_map(|block| &block.cases);
        let strata =
            cases.map(|case| Stratum { weight: 1.0, a: case.scores(sides[1]), b: case.scores(sides[0]) });
        let test = rank_test(&Vec::from_iter(strata));
        (Self::new(Method::MannWhitney, test.p, sign(0.5 - test.a12)), test.a12)
    }

    fn by_permutation(strata: &[Stratum], tests: usize) -> Self {
        let test = permutation_test(strata, tests);
        let ranks = if 2.0 * normal_cdf(-test.rank_z.abs()) <= ALPHA { sign(test.rank_z) } else { Equal };
        Self { ranks, least_p: test.least_p, ..Self::new(Method::Permutation, test.p, sign(test.direction)) }
    }

    /// A deterministic value cannot be exchanged with a run, so the runs' mean is tested against it.
    fn against_fixed(gaps: &Finished<2>) -> Self {
        let cases = || gaps.cases().map(|(_, [a, b])| [&a.scores[..], &b.scores[..]]);
        let [wins, losses] = wins_and_losses(0.0, cases());
        let majority = losses.cmp(&wins);
        // Identical runs do not prove that there is no spread. They count as so many tosses of a coin.
        let mean_p = gaps.over_runs().p().max(sign_test(wins + losses, 0));
        // One far outlier hides any difference from a t-test, but not from a count.
        let chance = |count| binomial_pmf(count as f64, (wins + losses) as f64, SKEWED_SHARE);
        let share_p = 2.0 * (wins.max(losses)..=wins + losses).map(chance).sum::<f64>();
        let test = if mean_p <= share_p || share_p > ALPHA {
            Self::new(Method::T, mean_p, gaps.order())
        } else {
            Self::new(Method::Sign, share_p, majority)
        };
        let ranks = if sign_test(wins, losses) <= ALPHA { majority } else { Equal };
        Self { ranks, least_p: sign_test(cases().map(|[a, b]| a.len() * b.len()).sum(), 0), ..test }
    }
}

/// Corrects the tests as one family by Holm's method, and returns its size.
pub fn adjust<'a>(tests: impl IntoIterator<Item = &'a mut Test>) -> usize {
    let mut tests: Vec<&mut Test> = tests.into_iter().filter(|test| !test.p.is_nan()).collect();
    let adjusted = holm(&tests.iter().map(|test| test.p).collect::<Vec<_>>());
    tests.iter_mut().zip(adjusted).for_each(|(test, adjusted)| test.adjusted = adjusted);
    tests.len()
}

/// The first side's share of failed runs against the second's.
pub fn order_of_failures(blocks: &[Block], sides: [usize; 2]) -> Ordering {
    let [a, b] = sides.map(|side| blocks.iter().map(|block| block.mean(side, |own| own.failed)).sum());
    order_of_gaps(100.0, a, b)
}

/// Whether every case has a deterministic side, and replicates of any other.
fn has_fixed_side(gaps: &Finished<2>) -> bool {
    gaps.cases().all(|(_, [a, b])| a.fixed || b.fixed) && !gaps.lacks_replicates()
}

/// Over all pairs of gaps from the same case.
fn wins_and_losses<'a>(origin: f64, cases: impl Iterator<Item = [&'a [f64]; 2]>) -> [usize; 2] {
    let orders = cases
        .flat_map(|[a, b]| a.iter().flat_map(move |&a| b.iter().map(move |&b| order_of_gaps(origin, a, b))));
    orders.fold([0, 0], |[wins, losses], order| {
        [wins + usize::from(order == Less), losses + usize::from(order == Greater)]
    })
}

fn sign(number: f64) -> Ordering {
    number.partial_cmp(&0.0).unwrap_or(Equal)
}
