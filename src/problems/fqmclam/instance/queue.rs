//! Queue limits. For an M/M/1 server, each of them is equivalent to an upper limit on the arrival rate,
//! which is a knapsack constraint.

use num_integer::gcd;

use super::QueueBound;

/// The fuzzy limit on the mean number of people at a server.
#[derive(Debug, Clone, Copy)]
pub struct FuzzyQueue {
    pub mu_m: f64,
    pub alpha: f64,
    pub b_m: f64,
    pub b_o: f64,
    pub reading: QueueBound,
}

impl FuzzyQueue {
    /// B, the right-hand side of equation 10.
    pub fn bound(&self) -> f64 {
        match self.reading {
            QueueBound::Equation10 => self.b_o - self.alpha * (self.b_o - self.b_m),
            QueueBound::Upper => self.b_o,
        }
    }

    /// The greatest load w for which w / (mu - w) <= B.
    pub fn capacity(&self) -> f64 {
        self.mu_m * (self.bound() / (1.0 + self.bound()))
    }
}

/// Equation 7: with probability `alpha`, at most `people` are queuing.
pub fn queue_length_capacity(mu: f64, alpha: f64, people: f64) -> f64 {
    mu * libm::pow(1.0 - alpha, 1.0 / (people + 2.0))
}

/// Equation 8: with probability `alpha`, a visit takes at most `time`, in the unit of 1 / `mu`.
pub fn sojourn_capacity(mu: f64, alpha: f64, time: f64) -> f64 {
    mu + libm::log(1.0 - alpha) / time
}

/// Rates and a capacity in whole units. Loads then add up exactly and in any order, so the scorer
/// and every algorithm agree on what fits.
#[derive(Debug, Clone)]
pub struct Knapsack {
    pub weights: Vec<i64>,
    pub capacity: i64,
}

impl Knapsack {
    /// A load may exceed the capacity by this share, which rounding alone can cause.
    const TOLERANCE: f64 = 1e-9;
    /// The capacity in units, when the rates have no common unit.
    const MAX_UNITS: f64 = (1u64 << 40) as f64;

    pub fn new(rates: &[f64], capacity: f64) -> Self {
        let capacity = capacity * (1.0 + Self::TOLERANCE);
        let fitting: Vec<f64> = rates.iter().copied().filter(|&rate| rate <= capacity).collect();
        let min_unit = (capacity / Self::MAX_UNITS).max(f64::MIN_POSITIVE);
        let unit = common_unit(&fitting).filter(|&unit| unit >= min_unit).unwrap_or(min_unit);
        let units = (capacity / unit) as i64;
        let weight = |&rate: &f64| if rate <= capacity { (rate / unit).round() as i64 } else { units + 1 };
        Self { weights: rates.iter().map(weight).collect(), capacity: units }
    }

    /// Whether `node` alone is within the capacity.
    pub fn fits(&self, node: usize) -> bool {
        self.weights[node] <= self.capacity
    }
}

/// The largest decimal of up to six places of which every number is a multiple.
pub fn common_unit(numbers: &[f64]) -> Option<f64> {
    let is_whole = |x: f64| x < 1e12 && (x - x.round()).abs() <= 1e-14 * x;
    let scales = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6];
    let scale = scales.into_iter().find(|scale| numbers.iter().all(|number| is_whole(number * scale)))?;
    let divisor = numbers.iter().fold(0, |divisor, number| gcd(divisor, (number * scale).round() as u64));
    Some(divisor as f64 / scale)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_rates_become_small_whole_weights() {
        let knapsack = Knapsack::new(&[0.015 * 710.0, 0.015 * 60.0, 0.015 * 70.0, 99.0], 27.885);
        assert_eq!((knapsack.weights, knapsack.capacity), (vec![71, 6, 7, 186], 185));
    }

    #[test]
    fn a_load_that_equals_the_capacity_fits_despite_rounding() {
        for rates in [[0.1, 0.2], [0.1 / 3.0, 0.8 / 3.0]] {
            let exact = Knapsack::new(&rates, 0.3);
            assert!(exact.weights[0] + exact.weights[1] <= exact.capacity);
            let short = Knapsack::new(&rates, 0.299_999_99);
            assert!(short.weights[0] + short.weights[1] > short.capacity);
        }
    }
}
