//! Welch's t interval and test for a weighted sum of sample means, widened for skewness.
//!
//! For independent samples of size n, mean m, variance s² and third cumulant k, with weights w:
//!
//! ```text
//! value = Σ w m      V = Σ w² s² / n      γ = (Σ w³ k / n²) / V^1.5
//! ν = V² / Σ (w² s² / n)² / (n − 1)                  (Satterthwaite)
//! ends = value ± t(ν) √V (1 + max(0, ±2.5 γ + 3 / (ν + 1)))
//! ```
//!
//! A small sample from a long tail usually holds no value from that tail, so Student's interval ends too
//! early on that side. The term in γ follows the skewness that the sample shows, and the term in ν allows
//! for skewness that it is too small to show. The two constants are ours. They were chosen by simulation,
//! so that six lognormal values (σ = 1) cover their mean 92% of the time; `docs/methods.md` has the rates.

use super::{
    distributions::{student_975, student_tails},
    mean, sd,
};
use crate::table::Estimate;

const SKEWNESS_WEIGHT: f64 = 2.5;
const SMALL_SAMPLE_WEIGHT: f64 = 3.0;

#[derive(Debug, Clone, Copy)]
pub struct Moments {
    pub n: f64,
    pub mean: f64,
    /// NaN for one value.
    pub sd: f64,
    /// The sum of the cubed deviations.
    cubes: f64,
}

impl Moments {
    pub fn of(sample: &[f64]) -> Self {
        let mean = mean(sample);
        let cubes = sample.iter().map(|value| value - mean).map(|d| d * d * d).sum();
        Self { n: sample.len() as f64, mean, sd: sd(sample), cubes }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Welch {
    value: f64,
    variance: f64,
    third_cumulant: f64,
    /// The denominator of Satterthwaite's formula.
    variance_noise: f64,
}

impl Welch {
    /// Adds a sample's mean. A sample of one value counts as a constant.
    ///
    /// A few values can agree by luck, so the caller can set a floor under their variance.
    pub fn add(&mut self, weight: f64, &Moments { n, mean, sd, cubes }: &Moments, min_variance: f64) {
        self.value += weight * mean;
        if n < 2.0 {
            return;
        }
        let variance = weight * weight * (sd * sd).max(min_variance) / n;
        self.variance += variance;
        self.variance_noise += variance * variance / (n - 1.0);
        if n > 2.0 {
            self.third_cumulant += weight * weight * weight * cubes / (n * (n - 1.0) * (n - 2.0));
        }
    }

    pub fn variance(&self) -> f64 {
        self.variance
    }

    /// The sum with its 95% interval.
    pub fn interval(&self) -> Estimate {
        if self.variance_noise == 0.0 {
            return Estimate::exact(self.value);
        }
        let quantile = student_975(self.freedom());
        let [low, high] = [-1.0, 1.0].map(|side| self.value + side * quantile * self.error(side));
        Estimate { value: self.value, low, high }
    }

    /// The two-sided p-value for a sum of 0. It is below 5% just when the interval leaves out 0.
    pub fn p(&self) -> f64 {
        if self.variance_noise == 0.0 {
            return f64::from(self.value == 0.0);
        }
        student_tails(self.value.abs() / self.error(-self.value.signum()), self.freedom())
    }

    /// Rounded down, but not for a rounding error: one sample has exactly n − 1.
    fn freedom(&self) -> usize {
        ((self.variance * self.variance / self.variance_noise + 1e-6) as usize).max(1)
    }

    /// The widened standard error below the value (`side` is −1) or above it (1).
    fn error(&self, side: f64) -> f64 {
        let error = self.variance.sqrt();
        let skewness = self.third_cumulant / (self.variance * error);
        let widening = side * SKEWNESS_WEIGHT * skewness + SMALL_SAMPLE_WEIGHT / (self.freedom() + 1) as f64;
        error * (1.0 + widening.max(0.0))
    }
}
