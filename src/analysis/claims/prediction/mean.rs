//! Student's prediction interval for a mean, widened where the runs are skewed.
//!
//! With our mean x, deviation s and skewness g from m runs, the mean of n other runs lies within
//!
//! ```text
//! x ± (t(df) + a (2 t² + 1) (1/√m + 1/√n) / 6) s √(1/m + 1/n)
//! ```
//!
//! where t is Student's quantile at m - 1 degrees of freedom. With a = g, the second term is the Cornish-Fisher
//! correction of the t statistic. A sample underrates its skewness, most when it has missed the long tail, so
//!
//! ```text
//! a = g min(0.4 + 0.7 g, 3) + min(1, (10/m)³)
//! ```
//!
//! with g taken as 0 on the side of the short tail. When many runs tie at one end, as at an optimum, only the
//! others show the spread, and df is their number. The constants were chosen by simulation, and the calibration
//! test measures the result on other draws.

use super::{Purpose, Request, rare::Borrowed, reach_of_identical};
use crate::analysis::stats;

#[derive(Debug, Clone)]
pub struct Mean {
    pub mean: f64,
    pub runs: f64,
    pub(super) sd: f64,
    skewness: f64,
    /// How many runs are below the greatest, and how many above the least.
    pub(super) untied: [f64; 2],
    /// The least run and the greatest.
    pub(super) ends: [f64; 2],
    pub(super) borrowed: Option<Borrowed>,
    /// How far a wild run lies below and above the median, as a multiple of it; 0 if there is none.
    pub(super) wild: [f64; 2],
    pub(super) median: f64,
}

/// A run is wild if it is so many interquartile ranges from the median.
const WILD: f64 = 30.0;

impl Mean {
    pub fn new(values: &[f64]) -> Self {
        let (mean, runs) = (stats::mean(values), values.len() as f64);
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let greatest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        // Runs that differ only by the order of a sum count as equal.
        let untied = [greatest, least]
            .map(|end| values.iter().filter(|&&value| !stats::tied(value, end)).count() as f64);
        let sd = if untied[0] == 0.0 { 0.0 } else { stats::sd(values) };
        let cubes: f64 = values.iter().map(|value| (value - mean) / sd).map(|z| z * z * z).sum();
        let skewness =
            if runs > 2.0 && sd > 0.0 { cubes * runs / ((runs - 1.0) * (runs - 2.0)) } else { 0.0 };
        let [low, median, high] = [0.25, 0.5, 0.75].map(|share| stats::quantile(values, share));
        let can_tell = runs >= 8.0 && low < median && median < high && median != 0.0;
        let wild = [median - least, greatest - median].map(|distance| {
            if can_tell && distance > WILD * (high - low) { distance / median.abs() } else { 0.0 }
        });
        Self { mean, runs, sd, skewness, untied, ends: [least, greatest], borrowed: None, wild, median }
    }

    pub fn is_constant(&self) -> bool {
        self.sd == 0.0
    }

    pub fn interval(&self, request: Request) -> (f64, f64) {
        (self.mean - self.reach(-1.0, request), self.mean + self.reach(1.0, request))
    }

    /// The distance to the upper end if `sign` is 1, and to the lower if it is -1.
    pub fn reach(&self, sign: f64, request: Request) -> f64 {
        if self.runs < 2.0 {
            return f64::INFINITY;
        }
        let usual = match self.reach_of_rare_runs(sign, request) {
            // With borrowed runs, it needs no allowance for a tail that our own do not show.
            Some((reach, true)) => {
                reach.max(self.reach_of_moments(sign, Request { purpose: Purpose::Agree, ..request }))
            }
            Some((reach, false)) => reach.max(self.reach_of_moments(sign, request)),
            None => self.reach_of_moments(sign, request),
        };
        usual.max(self.reach_of_wild_runs(sign, request))
    }

    pub fn reach_of_moments(&self, sign: f64, request: Request) -> f64 {
        let Request { tail, their_runs: n, growth, purpose } = request;
        let m = (self.runs * growth).round();
        if self.is_constant() {
            return reach_of_identical(m, purpose);
        }
        let error = self.sd * (1.0 / m + 1.0 / n).sqrt();
        let t = stats::student_quantile(tail, m as usize - 1);
        if purpose == Purpose::Agree {
            return t * error;
        }
        let freedom = (self.untied[usize::from(sign > 0.0)] * growth).min(m - 1.0);
        let g = (sign * self.skewness).max(0.0);
        let allowance = g * (0.4 + 0.7 * g).min(3.0) + (1000.0 / (m * m * m)).min(1.0);
        let correction = allowance * (2.0 * t * t + 1.0) * (1.0 / m.sqrt() + 1.0 / n.sqrt()) / 6.0;
        (stats::student_quantile(tail, freedom as usize) + correction) * error
    }
}
