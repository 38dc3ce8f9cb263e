//! An edge's random length.

use rand::RngExt;

use crate::Rng;

/// Up to this many draws are made one by one.
const MAX_SINGLE_DRAWS: u64 = 64;

/// A distribution on finitely many lengths.
#[derive(Debug, Clone)]
pub struct Length(Box<[Outcome]>);

#[derive(Debug, Clone, Copy)]
struct Outcome {
    length: f64,
    probability: f64,
    /// The probability of this outcome and all before it.
    cumulative: f64,
}

impl Length {
    /// From (length, probability) pairs. The probabilities are rescaled, and must not all be zero.
    pub fn new(outcomes: &[(f64, f64)]) -> Self {
        let total: f64 = outcomes.iter().map(|&(_, probability)| probability).sum();
        let mut sum = 0.0;
        let possible = outcomes.iter().filter(|&&(_, probability)| probability > 0.0);
        let outcomes = possible.map(|&(length, probability)| {
            sum += probability;
            Outcome { length, probability: probability / total, cumulative: sum / total }
        });
        Self(outcomes.collect())
    }

    /// The (length, probability) pairs.
    pub fn outcomes(&self) -> impl Iterator<Item = (f64, f64)> {
        self.0.iter().map(|outcome| (outcome.length, outcome.probability))
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().map(|outcome| outcome.probability * outcome.length).sum()
    }

    pub fn variance(&self) -> f64 {
        let mean = self.mean();
        self.0
            .iter()
            .map(|outcome| outcome.probability * (outcome.length - mean) * (outcome.length - mean))
            .sum()
    }

    pub fn shortest(&self) -> f64 {
        self.0.iter().map(|outcome| outcome.length).fold(f64::INFINITY, f64::min)
    }

    pub fn longest(&self) -> f64 {
        self.0.iter().map(|outcome| outcome.length).fold(0.0, f64::max)
    }

    #[inline]
    pub fn draw(&self, rng: &mut Rng) -> f64 {
        // The last cumulative probability is exactly 1, and the target is less.
        let target: f64 = rng.random();
        self.0[self.0.partition_point(|outcome| outcome.cumulative <= target)].length
    }

    /// The sum of `count` independent draws, in time logarithmic in `count`.
    pub fn sum_of_draws(&self, count: u64, rng: &mut Rng) -> f64 {
        if count <= MAX_SINGLE_DRAWS * self.0.len() as u64 {
            return (0..count).map(|_| self.draw(rng)).sum();
        }
        // Among the draws that are none of the later outcomes, each outcome's number is binomial.
        let (mut left, mut sum) = (count, 0.0);
        for outcome in self.0.iter().rev() {
            let hits = binomial(left, outcome.probability / outcome.cumulative, rng);
            sum += hits as f64 * outcome.length;
            left -= hits;
        }
        sum
    }
}

/// A binomial variate, by the recursive beta method (recalled from Devroye, 1986).
///
/// It counts how many of `trials` uniform numbers fall below `p`. Their median has a beta distribution, and
/// one draw of the median decides half of the trials.
fn binomial(mut trials: u64, mut p: f64, rng: &mut Rng) -> u64 {
    if p >= 1.0 {
        return trials;
    }
    let mut successes = 0;
    while trials > MAX_SINGLE_DRAWS {
        let rank = trials / 2;
        let (below, above) = (gamma(rank as f64, rng), gamma((trials + 1 - rank) as f64, rng));
        let median = below / (below + above);
        if median < p {
            successes += rank;
            (trials, p) = (trials - rank, (p - median) / (1.0 - median));
        } else {
            (trials, p) = (rank - 1, p / median);
        }
    }
    successes + (0..trials).filter(|_| rng.random::<f64>() < p).count() as u64
}

/// A gamma variate for a shape of at least 1, by the method of Marsaglia and Tsang (recalled). It is written
/// here in order to use `libm`, which gives the same bits on every machine.
fn gamma(shape: f64, rng: &mut Rng) -> f64 {
    let d = shape - 1.0 / 3.0;
    loop {
        let radius = (-2.0 * libm::log(1.0 - rng.random::<f64>())).sqrt();
        let normal = radius * libm::cos(std::f64::consts::TAU * rng.random::<f64>());
        let root = 1.0 + normal / (9.0 * d).sqrt();
        let cube = root * root * root;
        if cube > 0.0 && libm::log(rng.random()) < normal * normal / 2.0 + d * (1.0 - cube + libm::log(cube))
        {
            return d * cube;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn sums_of_any_number_of_draws_have_the_right_mean_and_variance() {
        let length = Length::new(&[(12.0, 0.85), (99.0, 0.0), (22.0, 0.11), (30.0, 0.04)]);
        assert_eq!(length.longest(), 30.0);
        let mut rng = Rng::seed_from_u64(1);
        for count in [1, 100, 193, 5000, 3_000_000_000] {
            let (n, repeats) = (count as f64, 5000.0);
            let scores =
                (0..5000).map(|_| (length.sum_of_draws(count, &mut rng) - 13.82 * n) / (20.6476 * n).sqrt());
            let (sum, squares) = scores.fold((0.0, 0.0), |(sum, squares), z| (sum + z, squares + z * z));
            assert!((sum / repeats).abs() < 0.05, "mean of {count} draws");
            assert!((squares / repeats - 1.0).abs() < 0.12, "variance of {count} draws");
        }
    }
}
