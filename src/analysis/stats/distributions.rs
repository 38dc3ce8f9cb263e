//! The normal, binomial, hypergeometric, Student, chi-squared and normal-range distributions.

use std::{
    cell::RefCell,
    collections::HashMap,
    f64::consts::{SQRT_2, TAU},
    sync::OnceLock,
};

use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, Discrete, Normal, StudentsT};

/// The normal distribution's 97.5% point.
pub const NORMAL_975: f64 = 1.959_963_984_540_054;

/// From `libm`, whose tail has all its digits where that of `statrs` has ten.
pub fn normal_cdf(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

pub fn normal_quantile(p: f64) -> f64 {
    if (0.0..=1.0).contains(&p) { Normal::standard().inverse_cdf(p) } else { f64::NAN }
}

/// The chance of `k` successes in `n` trials; NaN unless `n` is a count and `p` a probability.
pub fn binomial_pmf(k: f64, n: f64, p: f64) -> f64 {
    if n < 0.0 || n.fract() != 0.0 || !(0.0..=1.0).contains(&p) || k.is_nan() {
        return f64::NAN;
    }
    if k < 0.0 || k > n || k.fract() != 0.0 {
        return 0.0;
    }
    Binomial::new(p, n as u64).map_or(f64::NAN, |binomial| binomial.pmf(k as u64))
}

/// The 97.5% point of Student's distribution with at least one degree of freedom.
pub fn student_975(freedom: usize) -> f64 {
    static SOLVED: [OnceLock<f64>; 500] = [const { OnceLock::new() }; 500];
    if let Some(solved) = SOLVED.get(freedom) {
        // Every interval rests on this, so drop the last bits, which depend on the platform.
        let solve =
            || (invert(|t| -student_tails(t, freedom), -0.05, NORMAL_975, 13.0) * 1e10).round() / 1e10;
        return *solved.get_or_init(solve);
    }
    // Fisher's expansion in powers of 1 / freedom, which from here on is good to 13 digits.
    let s = NORMAL_975 * NORMAL_975;
    let terms = [
        1.0,
        (s + 1.0) / 4.0,
        ((5.0 * s + 16.0) * s + 3.0) / 96.0,
        (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0,
        ((((79.0 * s + 776.0) * s + 1482.0) * s - 1920.0) * s - 945.0) / 92160.0,
    ];
    NORMAL_975 * terms.iter().rev().fold(0.0, |sum, term| sum / freedom as f64 + term)
}

/// The value that Student's distribution exceeds with probability `tail`, which is below one half.
pub fn student_quantile(tail: f64, freedom: usize) -> f64 {
    thread_local!(static SOLVED: RefCell<HashMap<(u64, usize), f64>> = RefCell::default());
    // Past this the quantile hardly moves, and the incomplete beta function gets slow.
    let freedom = freedom.clamp(1, 10_000);
    let solve = || {
        let quantile = invert(|t| -student_tails(t, freedom), -2.0 * tail, 0.0, 1.0 / tail);
        // The last bits depend on the platform.
        (quantile * 1e8).round() / 1e8
    };
    SOLVED.with_borrow_mut(|solved| *solved.entry((tail.to_bits(), freedom)).or_insert_with(solve))
}

/// The chance of at most `k` marked items among `drawn` of `total`, of which `marked` are marked.
pub fn hypergeometric_cdf(k: f64, total: f64, marked: f64, drawn: f64) -> f64 {
    let unmarked = total - marked;
    if k < (drawn - unmarked).max(0.0) {
        return 0.0;
    }
    if k >= marked.min(drawn) {
        return 1.0;
    }
    // Sum the tail that lies away from the mode, where the terms fall quickly.
    if k > drawn * marked / total {
        return 1.0 - hypergeometric_cdf(drawn - k - 1.0, total, unmarked, drawn);
    }
    let ln_choose =
        |n: f64, k: f64| libm::lgamma(n + 1.0) - libm::lgamma(k + 1.0) - libm::lgamma(n - k + 1.0);
    let mut term = libm::exp(ln_choose(marked, k) + ln_choose(unmarked, drawn - k) - ln_choose(total, drawn));
    let (mut sum, mut k) = (0.0, k);
    while term > sum * 1e-12 {
        sum += term;
        term *= k * (unmarked - drawn + k) / ((marked - k + 1.0) * (drawn - k + 1.0));
        k -= 1.0;
    }
    sum
}

/// P(|T| >= t).
pub fn student_tails(t: f64, freedom: usize) -> f64 {
    StudentsT::new(0.0, 1.0, freedom as f64).map_or(f64::NAN, |student| 2.0 * student.sf(t))
}

/// P(X >= x).
pub fn chi_squared_tail(x: f64, freedom: usize) -> f64 {
    ChiSquared::new(freedom as f64).map_or(f64::NAN, |chi_squared| chi_squared.sf(x))
}

/// The quantile of the range of `count` standard normal values.
pub fn normal_range_quantile(p: f64, count: usize) -> f64 {
    // The integrand is smooth and vanishes at both ends, where the trapezoid rule is at its best.
    const STEP: f64 = 0.05;
    let cdf = |range: f64| {
        let least_at = |z: f64| {
            let density = libm::exp(-z * z / 2.0) / TAU.sqrt();
            density * libm::pow(normal_cdf(z + range) - normal_cdf(z), count as f64 - 1.0)
        };
        count as f64 * STEP * (-180..=180).map(|step| least_at(f64::from(step) * STEP)).sum::<f64>()
    };
    invert(cdf, p, 0.0, 20.0)
}

/// Where a rising function reaches `target`, by bisection down to the last bit.
fn invert(rising: impl Fn(f64) -> f64, target: f64, mut low: f64, mut high: f64) -> f64 {
    loop {
        let middle = (low + high) / 2.0;
        if middle <= low || middle >= high {
            return middle;
        }
        if rising(middle) < target { low = middle } else { high = middle }
    }
}
