//! An interval from bootstrap draws: the percentile interval or Student's, whichever reaches further.
//!
//! Student's is centre ± t(m - 1) √(m / (m - 1)) sd(draws), for cells of at least m runs. The root undoes the
//! bootstrap's bias towards small variances. Percentiles follow skewed and discrete values, and Student's
//! reaches the far tails, which a few hundred draws do not.
//!
//! A resample has no run beyond our own, so the draws of a best run are biased and too narrow. Averaging
//! over instances shrinks their spread and not their bias. So their spread is widened, and the bias is removed.

use std::collections::HashSet;

use super::{Purpose, Request, reach_of_identical};
use crate::analysis::stats;

/// In simulation, the variance of a best of 10 or of a count of instances solved is up to 3 times that of its draws.
const TAIL_WIDENING: f64 = 1.8;
/// A value that takes no more whole values than this is one of a few alternatives.
const MAX_ALTERNATIVES: usize = 5;
/// A value that is missing from a greater share of the resamples has no interval.
const MAX_MISSING: f64 = 0.02;

#[derive(Debug, Clone)]
pub struct Draws {
    pub value: f64,
    /// The fewest runs in a cell that the value rests on.
    pub runs: f64,
    /// Whether the runs differ at all.
    pub runs_vary: bool,
    pub follows_tail: bool,
    /// The value in resamples of our runs. It is empty if there is no interval.
    pub own: Vec<f64>,
    /// The value in imitations of an experiment of so many runs.
    pub imitated: Option<(Vec<f64>, f64)>,
}

impl Draws {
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

    /// The least and the greatest alternative that any resample gives, if the value is a choice.
    pub fn alternatives(&self) -> Option<[f64; 2]> {
        self.is_choice().then(|| [f64::min, f64::max].map(|pick| self.all().fold(self.value, pick)))
    }

    pub fn interval(&self, Request { tail, their_runs, growth, purpose }: Request) -> (f64, f64) {
        let m = (self.runs * growth).round();
        let (draws, drawn_for) = match &self.imitated {
            Some((draws, runs)) if their_runs.is_finite() => (draws, *runs),
            _ => (&self.own, f64::INFINITY),
        };
        if draws.is_empty() || self.own.is_empty() || self.runs < 2.0 {
            return (f64::NEG_INFINITY, f64::INFINITY);
        }
        let (mean, sd) = (stats::mean(draws), stats::sd(draws));
        let is_rare_event = self.follows_tail && sd == 0.0 && purpose == Purpose::Refute;
        if self.shows_no_spread() || is_rare_event {
            let reach = reach_of_identical(m, purpose);
            return (self.value - reach, self.value + reach);
        }
        let (centre, doubt) =
            if drawn_for.is_finite() { self.expected(mean, drawn_for) } else { (self.value, 0.0) };
        // Draws of a smaller experiment than the paper's say nothing of a value that grows with its size.
        if drawn_for < their_runs
            && growth == 1.0
            && (mean - self.value).abs() > self.value.abs() / 2.0 + 4.0 * sd
        {
            return (f64::NEG_INFINITY, f64::INFINITY);
        }
        // From the sizes that the draws were made for to those that are asked about.
        let stretch = ((1.0 / m + 1.0 / their_runs) / (1.0 / self.runs + 1.0 / drawn_for)).sqrt();
        let widening = if self.follows_tail { TAIL_WIDENING } else { 1.0 };
        let student = stats::student_quantile(tail, m as usize - 1) * (m / (m - 1.0)).sqrt() * sd * widening;
        let middle = if drawn_for.is_finite() { mean } else { self.value };
        let low = centre - doubt - stretch * student.max(middle - stats::quantile(draws, tail));
        let high = centre + doubt + stretch * student.max(stats::quantile(draws, 1.0 - tail) - middle);
        if self.is_whole() {
            return (low.ceil().min(centre.round()), high.floor().max(centre.round()));
        }
        (low, high)
    }

    /// The value to expect of an experiment of `n` runs, given the mean of its imitations, and how far that may be off.
    fn expected(&self, imitated: f64, n: f64) -> (f64, f64) {
        let bias = if self.follows_tail { self.value - stats::mean(&self.own) } else { 0.0 };
        let ratio = n / self.runs;
        // An imitation is resampled twice. A resample holds 1 - 1/e of the runs, so its bias is that of
        // dividing the runs by e^0.46, and the best of more runs than ours moves on with their logarithm.
        let shift = if ratio < 1.0 { 2.0 * bias * ratio } else { bias * (1.0 + libm::log(ratio) / 0.46) };
        if ratio == 1.0 && self.follows_tail {
            (self.value, 0.0)
        } else {
            (imitated + shift, shift.abs() / 2.0)
        }
    }
}

/// The draws that have a value, or none if too many lack one.
pub fn usable(draws: &[Option<f64>]) -> Vec<f64> {
    let present: Vec<f64> = draws.iter().flatten().copied().collect();
    let is_enough = present.len() >= 2 && present.len() as f64 >= (1.0 - MAX_MISSING) * draws.len() as f64;
    if is_enough { present } else { Vec::new() }
}
