//! Means, spreads, correlations and their intervals.

use super::{
    distributions::{NORMAL_975, student_975},
    ranks::Ranks,
};
use crate::table::Estimate;

const UNDEFINED: Estimate = Estimate { value: f64::NAN, low: f64::NAN, high: f64::NAN };

#[inline]
pub fn mean(values: &[f64]) -> f64 {
    mean_of(values.iter().copied())
}

#[inline]
pub fn mean_of(mut values: impl Iterator<Item = f64>) -> f64 {
    let Some(first) = values.next() else { return f64::NAN };
    let add = |(sum, count, are_equal), value| (sum + value, count + 1_usize, are_equal & (value == first));
    let (sum, count, are_equal) = values.fold((first, 1, true), add);
    // Summing and dividing would turn three times 0.1 into 0.10000000000000002.
    if are_equal { first } else { sum / count as f64 }
}

/// The sample standard deviation; NaN for fewer than two values.
pub fn sd(values: &[f64]) -> f64 {
    if values.len() < 2 {
        return f64::NAN;
    }
    let centre = mean(values);
    (values.iter().map(|value| (value - centre) * (value - centre)).sum::<f64>() / (values.len() - 1) as f64)
        .sqrt()
}

/// Interpolates linearly between the sorted values; NaN unless `q` is from 0 to 1.
pub fn quantile(values: &[f64], q: f64) -> f64 {
    if values.is_empty() || !(0.0..=1.0).contains(&q) {
        return f64::NAN;
    }
    let mut sorted = values.to_vec();
    let position = q * (sorted.len() - 1) as f64;
    let (lesser, &mut above, _) = sorted.select_nth_unstable_by(position.ceil() as usize, f64::total_cmp);
    let below = if position.fract() == 0.0 {
        above
    } else {
        lesser.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    };
    if below == above { below } else { below + position.fract() * (above - below) }
}

/// The mean with Student's 95% interval, which is unbounded for a single value.
pub fn mean_interval(values: &[f64]) -> Estimate {
    let half_width = match values.len() {
        0 => return UNDEFINED,
        1 => f64::INFINITY,
        n => student_975(n - 1) * sd(values) / (n as f64).sqrt(),
    };
    let value = mean(values);
    Estimate { value, low: value - half_width, high: value + half_width }
}

/// The fraction of successes with Wilson's 95% score interval.
pub fn wilson(successes: usize, trials: usize) -> Estimate {
    if trials == 0 || successes > trials {
        return UNDEFINED;
    }
    wilson_of(successes as f64 / trials as f64, trials as f64)
}

fn wilson_of(value: f64, n: f64) -> Estimate {
    let (z, z_squared) = (NORMAL_975, NORMAL_975 * NORMAL_975);
    let centre = (value * n + z_squared / 2.0) / (n + z_squared);
    let half_width = z * (n * value * (1.0 - value) + z_squared / 4.0).sqrt() / (n + z_squared);
    Estimate {
        value,
        low: if value == 0.0 { 0.0 } else { centre - half_width },
        high: if value == 1.0 { 1.0 } else { centre + half_width },
    }
}

/// The mean of all values, with Student's 95% interval for the spread between two or more `clusters`,
/// each given by its positions. With clusters of one size, it is the interval of their means.
pub fn clustered_mean(values: &[f64], clusters: &[Vec<usize>]) -> Estimate {
    let value = mean(values);
    let half_width = student_975(clusters.len() - 1) * clustered_variance(values, clusters).sqrt();
    Estimate { value, low: value - half_width, high: value + half_width }
}

/// The same for zeros and ones: Wilson's interval, for as many independent trials as would vary as much.
pub fn clustered_share(values: &[f64], clusters: &[Vec<usize>]) -> Estimate {
    let (share, count) = (mean(values), clusters.len() as f64);
    let trials = share * (1.0 - share) / clustered_variance(values, clusters);
    let trials = if trials.is_nan() { count } else { trials.clamp(count, values.len() as f64) };
    wilson_of(share, trials)
}

fn clustered_variance(values: &[f64], clusters: &[Vec<usize>]) -> f64 {
    let (centre, count) = (mean(values), clusters.len() as f64);
    let excess = |cluster: &Vec<usize>| cluster.iter().map(|&at| values[at] - centre).sum::<f64>();
    let squares: f64 = clusters.iter().map(excess).map(|excess| excess * excess).sum();
    squares * count / (count - 1.0) / (values.len() * values.len()) as f64
}

/// NaN if either side is constant.
pub fn pearson(x: &[f64], y: &[f64]) -> f64 {
    (co_moment(x, y) / (co_moment(x, x) * co_moment(y, y)).sqrt()).clamp(-1.0, 1.0)
}

pub fn spearman(x: &[f64], y: &[f64]) -> f64 {
    pearson(&Ranks::of(x).ranks, &Ranks::of(y).ranks)
}

/// The least-squares slope of `y` on `x`.
pub fn slope(y: &[f64], x: &[f64]) -> f64 {
    co_moment(x, y) / co_moment(x, x)
}

/// The sum of the products of the deviations from the means.
fn co_moment(x: &[f64], y: &[f64]) -> f64 {
    if x.len() != y.len() {
        return f64::NAN;
    }
    let (x_mean, y_mean) = (mean(x), mean(y));
    x.iter().zip(y).map(|(x, y)| (x - x_mean) * (y - y_mean)).sum()
}
