//! Prediction intervals for a best of n, a median or another quantile, by the precedence test.
//!
//! If all m + n runs have one distribution, every order of them is equally likely. So the r-th least of
//! theirs exceeds the j-th least of ours with the chance that at least j of the first j + r - 1 are ours,
//! which is hypergeometric. For a best of n, r = 1, and that is C(m, j) / C(m + n, j).
//!
//! This holds for any distribution, and says nothing beyond our own extremes. There the interval rests on a model.

use super::{ENOUGH_IDENTICAL, INFINITE_RUNS, Mean, Purpose, Request, first_where, reach_of_identical};
use crate::analysis::stats::hypergeometric_cdf;

/// For normal data, the standard error of a median over that of a mean: √(π/2).
const MEDIAN_ERROR: f64 = 1.2533;
/// How many gaps between the outermost runs estimate the scale of a tail.
const TAIL_GAPS: usize = 5;

#[derive(Debug, Clone)]
pub struct Order {
    sorted: Vec<f64>,
    share: f64,
    pub moments: Mean,
}

impl Order {
    pub fn new(mut values: Vec<f64>, share: f64) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        Self { moments: Mean::new(&values), sorted: values, share }
    }

    pub fn interval(&self, request: Request) -> (f64, f64) {
        (-self.end(-1.0, request), self.end(1.0, request))
    }

    /// The upper end of the interval for the values multiplied by `sign`.
    fn end(&self, sign: f64, request: Request) -> f64 {
        let count = self.sorted.len();
        let value = |rank: usize| sign * self.sorted[if sign > 0.0 { rank - 1 } else { count - rank }];
        let share = if sign > 0.0 { self.share } else { 1.0 - self.share };
        let m = (count as f64 * request.growth).round();
        // An extreme has no true value apart from a number of runs, so it is that of an experiment like ours.
        let is_extreme = share == 0.0 || share == 1.0;
        let is_infinite = request.their_runs.is_infinite();
        let n = if is_extreme && is_infinite { m } else { request.their_runs.min(INFINITE_RUNS).round() };
        // A limit on the outermost run is a limit on every run, and is confirmed as one: see `ENOUGH_IDENTICAL`.
        if share == 1.0 && is_infinite && request.purpose == Purpose::Confirm && m >= ENOUGH_IDENTICAL {
            return value(count);
        }
        let r = (1.0 + share * (n - 1.0)).ceil();
        let exceeds = |j: f64| 1.0 - hypergeometric_cdf(j - 1.0, m + n, m, j + r - 1.0);
        if let Some(j) = first_where(1.0, m, |j| exceeds(j) <= request.tail) {
            return value(((j / request.growth).ceil() as usize).clamp(1, count));
        }

        let (outermost, request) = (value(count), Request { their_runs: n, ..request });
        let from_the_mean = |reach: f64| outermost.max(sign * self.moments.mean + reach);
        if count < 2 {
            f64::INFINITY
        } else if self.moments.is_constant() {
            // The best of theirs is no better than ours if all ours are equal, unless a rare run is.
            let any_run = Request { tail: request.tail / n, their_runs: 1.0, ..request };
            match request.purpose {
                Purpose::Refute => outermost + self.moments.reach(sign, any_run),
                purpose => outermost + reach_of_identical(m, purpose),
            }
        } else if share <= 0.5 {
            from_the_mean(MEDIAN_ERROR * self.moments.reach_of_moments(sign, request))
        } else {
            // Bonferroni's bound: at least n - r + 1 of their n runs would have to lie further out.
            let tail = request.tail * (n - r + 1.0) / n;
            // In an exponential tail, the i-th gap from the end, times i, has a constant mean. The distance of
            // a run beyond our outermost then has a Lomax distribution. Ties at an optimum make it 0.
            let gaps = TAIL_GAPS.min(count - 1);
            let total: f64 = (1..=gaps).map(|i| i as f64 * (value(count - i + 1) - value(count - i))).sum();
            let by_gaps =
                outermost + total * (libm::pow((m + 1.0) * tail, -1.0 / gaps as f64) - 1.0).max(0.0);
            let one_run = Request { tail, their_runs: 1.0, ..request };
            let by_moments = || from_the_mean(self.moments.reach_of_moments(sign, one_run));
            // Runs that tie may still be beaten by a rare one, so the gaps alone refute nothing.
            if request.purpose == Purpose::Confirm { by_gaps } else { by_gaps.max(by_moments()) }
        }
    }
}
