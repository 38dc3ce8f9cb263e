//! The prediction interval for a rate, by inverting Fisher's exact test.
//!
//! With x successes in our m runs, another experiment's k successes in n are too many if
//! P(X <= x) <= tail, where X is hypergeometric: the successes among m of the m + n runs, of which x + k succeed.
//! As n grows, this becomes the Clopper-Pearson interval.

use super::{INFINITE_RUNS, Purpose, Request, first_where};
use crate::{analysis::stats::hypergeometric_cdf, table::trace::Sample};

#[derive(Debug, Clone)]
pub struct Share {
    successes: f64,
    runs: f64,
    scale: f64,
    offset: f64,
}

impl Share {
    pub fn new(sample: &Sample) -> Self {
        let (successes, runs) = (sample.values.iter().sum(), sample.values.len() as f64);
        Self { successes, runs, scale: sample.scale, offset: sample.offset }
    }

    pub fn interval(&self, request: Request) -> (f64, f64) {
        let (m, n) = ((self.runs * request.growth).round(), request.their_runs.min(INFINITE_RUNS).round());
        let highest = |x: f64| {
            let too_many = first_where(0.0, n, |k| hypergeometric_cdf(x, m + n, x + k, m) <= request.tail);
            // A rate that n runs cannot give is refuted only if it is nearer to a count that is refuted.
            let slack = if request.purpose == Purpose::Refute { 0.5 } else { 0.0 };
            too_many.map_or(1.0, |k| (k - 1.0 + slack) / n)
        };
        let x = (self.successes * request.growth).round();
        let [a, b] = [1.0 - highest(m - x), highest(x)].map(|share| self.offset + self.scale * share);
        (a.min(b), a.max(b))
    }
}
