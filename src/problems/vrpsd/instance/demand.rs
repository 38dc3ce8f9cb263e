//! A customer's random demand.

use crate::choice;

choice! {
    /// The distribution of every customer's demand.
    pub enum Law {
        /// Every whole number from mean - spread to mean + spread is equally likely.
        Uniform = "uniform",
        /// Poisson with the given mean, cut at the capacity and renormalised.
        Poisson = "poisson",
    }
}

/// Poisson terms below this share of the likeliest one are dropped: no printed digit depends on them.
const NEGLIGIBLE: f64 = 1e-13;

/// A distribution over the whole numbers `min_amount..=max_amount()`.
#[derive(Debug, Clone)]
pub struct Demand {
    pub min_amount: usize,
    /// Of `min_amount`, `min_amount + 1`, and so on.
    pub probabilities: Vec<f64>,
    pub is_uniform: bool,
}

impl Demand {
    pub fn uniform(mean: usize, spread: usize) -> Self {
        let width = 2 * spread + 1;
        Self { min_amount: mean - spread, probabilities: vec![1.0 / width as f64; width], is_uniform: true }
    }

    /// Built outwards from the mode, so that a large mean cannot underflow. `mean` is at most `capacity`.
    pub fn poisson(mean: f64, capacity: usize) -> Self {
        let mode = mean as usize;
        let next = |term: &mut f64, ratio: f64| {
            *term *= ratio;
            (*term >= NEGLIGIBLE).then_some(*term)
        };
        let mut terms: Vec<f64> = (1..=mode).rev().map(|k| k as f64 / mean).scan(1.0, next).collect();
        let min_amount = mode - terms.len();
        terms.reverse();
        terms.push(1.0);
        terms.extend((mode + 1..=capacity).map(|k| mean / k as f64).scan(1.0, next));
        let total: f64 = terms.iter().sum();
        Self { min_amount, probabilities: terms.iter().map(|term| term / total).collect(), is_uniform: false }
    }

    pub fn max_amount(&self) -> usize {
        self.min_amount + self.probabilities.len() - 1
    }

    /// Each possible amount with its probability.
    pub fn outcomes(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + '_ {
        (self.min_amount..self.max_amount() + 1).zip(self.probabilities.iter().copied())
    }

    pub fn mean(&self) -> f64 {
        if self.is_uniform {
            return (self.min_amount + self.max_amount()) as f64 / 2.0;
        }
        self.outcomes().map(|(amount, probability)| amount as f64 * probability).sum()
    }

    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        self.outcomes().map(|(amount, p)| (amount as f64 - mean) * (amount as f64 - mean) * p).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_poisson_demand_has_its_mean_as_mean_and_variance() {
        for mean in [0.0, 0.3, 1.0, 17.5, 21_611.0] {
            let demand = Demand::poisson(mean, 30_000);
            assert!((demand.mean() - mean).abs() <= 1e-8 * mean, "{mean}");
            assert!((demand.variance() - mean).abs() <= 1e-8 * mean, "{mean}");
        }
    }

    #[test]
    fn a_poisson_demand_is_cut_at_the_capacity_and_renormalised() {
        // 2^k / k! is 1, 2, 2.
        assert_eq!(Demand::poisson(2.0, 2).outcomes().collect::<Vec<_>>(), [(0, 0.2), (1, 0.4), (2, 0.4)]);
    }
}
