//! Statistics. Slices hold no NaN, an empty one gives NaN, and nothing here panics.

mod descriptive;
mod distributions;
mod friedman;
mod normal_maximum;
mod permutation;
mod rank_tests;
mod ranks;
#[cfg(test)]
mod tests;
mod welch;

pub use descriptive::{
    clustered_mean, clustered_share, mean, mean_interval, mean_of, pearson, quantile, sd, slope, spearman,
    wilson,
};
pub use distributions::{
    NORMAL_975, binomial_pmf, hypergeometric_cdf, normal_cdf, normal_quantile, student_quantile,
};
pub use friedman::{Friedman, critical_difference};
pub use permutation::{Stratum, permutation_test};
pub use rank_tests::{approximate_mann_whitney, holm, sign_test, stratified_mann_whitney, wilcoxon};
pub use ranks::{Ordered, tied};
pub use welch::{Moments, Welch};

/// The level of every test, and one minus the level of every interval.
pub const ALPHA: f64 = 0.05;
