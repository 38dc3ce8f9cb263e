//! An interval from bootstrap draws: the percentile interval or Student's, whichever reaches further.
//!
//! Student's is centre ± t(m - 1) √(m / (m - 1)) sd(draws), for cells of at least m runs. The root undoes the
//! bootstrap's bias towards small variances. Percentiles follow skewed and discrete values, and Student's
//! reaches the far tails, which a few hundred draws do not.

use std::collections::HashSet;

use super::{Question, reach_of_identical};
use crate::analysis::stats;

/// A value that takes no more whole values than this is one of a few alternatives.
const MAX_ALTERNATIVES: usize = 5;
/// A value that is missing from a greater share of the resamples has no interval.
const MAX_MISSING: f64 = 0.02;

#[derive(Debug, Clone)]
pub struct Draws {
    value: f64,
    /// The fewest runs in a cell that the value rests on.
    runs: f64,
    /// Whether the runs differ at all.
    runs_vary: bool,
    /// The value in resamples of our runs. It is empty if there is no interval.
    own: Vec<f64>,
    /// The value in imitations of an experiment of so many runs.
    imitated: Option<(Vec<f64>, f64)>,
}

impl Draws {
    pub fn new(value: f64, runs: usize, runs_vary: bool, own: &[Option<f64>]) -> Self {
        Self { value, runs: runs as f64, runs_vary, own: usable(own), imitated: None }
    }

    #[must_use]
    pub fn with_imitations(self, draws: &[Option<f64>], their_runs: usize) -> Self {
        Self { imitated: Some((usable(draws), their_runs as f64)), ..self }
    }

    pub fn shows_no_spread(&self) -> bool {
        !self.runs_vary && !self.own.is_empty() && self.own.iter().all(|&draw| stats::tied(draw, self.value))
    }

    fn all(&self) -> impl Iterator<Item = f64> {
        self.own.iter().chain(self.imitated.iter().flat_map(|(draws, _)| draws)).copied().chain([self.value])
    }

    fn is_whole(&self) -> bool {
        self.all().all(|draw| draw.fract() == 0.0)
    }

    pub fn is_choice(&self) -> bool {
        let distinct = || self.all().map(|draw| draw as i64).collect::<HashSet<_>>().len();
        self.is_whole() && !self.shows_no_spread() && distinct() <= MAX_ALTERNATIVES
    }

    pub fn interval(&self, Question { tail, their_runs, growth, purpose }: Question) -> (f64, f64) {
        let m = (self.runs * growth).round();
        let (draws, centre, drawn_for) = match &self.imitated {
            Some((draws, runs)) if their_runs.is_finite() => (draws, stats::mean(draws), *runs),
            _ => (&self.own, self.value, f64::INFINITY),
        };
        if draws.is_empty() || self.runs < 2.0 {
            return (f64::NEG_INFINITY, f64::INFINITY);
        }
        if self.shows_no_spread() {
            let reach = reach_of_identical(m, purpose);
            return (self.value - reach, self.value + reach);
        }
        // From the sizes that the draws were made for to those that are asked about.
        let stretch = ((1.0 / m + 1.0 / their_runs) / (1.0 / self.runs + 1.0 / drawn_for)).sqrt();
        let reach = stats::student_quantile(tail, m as usize - 1) * (m / (m - 1.0)).sqrt() * stats::sd(draws);
        let low = centre - stretch * reach.max(centre - stats::quantile(draws, tail));
        let high = centre + stretch * reach.max(stats::quantile(draws, 1.0 - tail) - centre);
        if self.is_whole() {
            return (low.ceil().min(centre.round()), high.floor().max(centre.round()));
        }
        (low, high)
    }
}

fn usable(draws: &[Option<f64>]) -> Vec<f64> {
    let present: Vec<f64> = draws.iter().flatten().copied().collect();
    let is_enough = present.len() >= 2 && present.len() as f64 >= (1.0 - MAX_MISSING) * draws.len() as f64;
    if is_enough { present } else { Vec::new() }
}
