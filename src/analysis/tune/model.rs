//! A Gaussian process that predicts a candidate's score from the scores of similar candidates.
//!
//! It lets a candidate be judged after a single run, because its neighbours share their evidence. Two scores,
//! of the points x and x' on the cases c and c', have the covariance
//!
//! ```text
//! 1 + r(x,x') signal + [c = c'] (offset + r(x,x') interaction) + [the same run] noise
//! r(x,x') = (1 + d) exp(-d),   d^2 = 3 sum_i (distance_i(x,x') / length_i)^2       (Matérn 3/2)
//! ```
//!
//! The 1 stands for the unknown mean. `offset` lets one case be harder than another, and `interaction` lets
//! it favour other values. A prediction is of the part that all cases share.

use super::grid::{Axis, Point};

/// The median of the prior of each length, and of `signal`, `offset`, `interaction` and `noise`.
const PRIOR_LENGTH: f64 = 0.35;
const PRIOR_VARIANCES: [f64; 4] = [1.0, 0.1, 0.05, 0.1];
/// Keeps the covariance matrix positive definite when an algorithm has no noise.
const MIN_NOISE: f64 = 1e-4;

pub struct Observation {
    pub point: Point,
    pub case: usize,
    /// With mean 0 and deviation 1 over all observations. Smaller is better.
    pub score: f64,
}

/// The hyperparameters, as the logarithms of their ratios to the medians of their priors. The lengths come
/// first.
#[derive(Clone)]
pub struct Hyperparameters(Vec<f64>);

impl Hyperparameters {
    pub fn new(axes: &[Axis]) -> Self {
        Self(vec![0.0; axes.len() + PRIOR_VARIANCES.len()])
    }

    /// Normal, with the deviations 1 for a length and 1.5 for a variance. The constant is left out.
    fn log_prior(&self) -> f64 {
        let (lengths, variances) = self.0.split_at(self.0.len() - PRIOR_VARIANCES.len());
        let squares = |logs: &[f64]| logs.iter().map(|log| log * log).sum::<f64>();
        -(squares(lengths) + squares(variances) / (1.5 * 1.5)) / 2.0
    }
}

struct Kernel<'a> {
    axes: &'a [Axis],
    /// 3 / length^2 for each axis.
    weights: Vec<f64>,
    signal: f64,
    offset: f64,
    interaction: f64,
    noise: f64,
}

impl<'a> Kernel<'a> {
    fn new(axes: &'a [Axis], Hyperparameters(logs): &Hyperparameters) -> Self {
        let lengths = logs[..axes.len()].iter().map(|&log| PRIOR_LENGTH * libm::exp(log));
        let [signal, offset, interaction, noise] =
            std::array::from_fn(|at| PRIOR_VARIANCES[at] * libm::exp(logs[axes.len() + at]));
        let weights = lengths.map(|length| 3.0 / (length * length)).collect();
        Self { axes, weights, signal, offset, interaction, noise: noise + MIN_NOISE }
    }

    fn correlation(&self, a: &[usize], b: &[usize]) -> f64 {
        let mut squares = 0.0;
        for (at, axis) in self.axes.iter().enumerate() {
            let distance = axis.distance(a[at], b[at]);
            squares += self.weights[at] * distance * distance;
        }
        (1.0 + squares.sqrt()) * libm::exp(-squares.sqrt())
    }

    /// The covariance of the part that all cases share.
    fn shared(&self, a: &[usize], b: &[usize]) -> f64 {
        1.0 + self.signal * self.correlation(a, b)
    }

    fn between(&self, a: &Observation, b: &Observation) -> f64 {
        let correlation = self.correlation(&a.point, &b.point);
        let own = if a.case == b.case { self.offset + self.interaction * correlation } else { 0.0 };
        1.0 + self.signal * correlation + own
    }
}

pub struct Model<'a> {
    kernel: Kernel<'a>,
    /// The points of the observations.
    points: Vec<Point>,
    /// The rows of the Cholesky factor L of the observations' covariance matrix.
    factor: Vec<Vec<f64>>,
    /// L^-1 times the scores.
    whitened: Vec<f64>,
}

/// What the model believes of a point.
struct Belief {
    mean: f64,
    variance: f64,
    /// L^-1 times its covariances with the observations.
    whitened: Vec<f64>,
}

impl<'a> Model<'a> {
    pub fn new(axes: &'a [Axis], observations: &[Observation], hyper: &Hyperparameters) -> Self {
        let kernel = Kernel::new(axes, hyper);
        let mut factor: Vec<Vec<f64>> = Vec::new();
        for (at, own) in observations.iter().enumerate() {
            let mut row = solve(&factor, observations[..at].iter().map(|other| kernel.between(own, other)));
            row.push(((kernel.between(own, own) - dot(&row, &row)).max(0.0) + kernel.noise).sqrt());
            factor.push(row);
        }
        let whitened = solve(&factor, observations.iter().map(|observation| observation.score));
        Self { kernel, points: observations.iter().map(|own| own.point.clone()).collect(), factor, whitened }
    }

    /// Moves each hyperparameter by one step, if that makes it more probable. Over the rounds of a search,
    /// they thus follow the most probable values.
    pub fn fit(axes: &'a [Axis], observations: &[Observation], hyper: &mut Hyperparameters) -> Self {
        let mut model = Self::new(axes, observations, hyper);
        for at in 0..hyper.0.len() {
            for step in [0.4, -0.4] {
                let mut moved = hyper.clone();
                moved.0[at] += step;
                let trial = Self::new(axes, observations, &moved);
                if trial.log_likelihood() + moved.log_prior() > model.log_likelihood() + hyper.log_prior() {
                    (model, *hyper) = (trial, moved);
                    break;
                }
            }
        }
        model
    }

    fn log_likelihood(&self) -> f64 {
        let log_determinant: f64 = self.factor.iter().map(|row| libm::log(row[row.len() - 1])).sum();
        -dot(&self.whitened, &self.whitened) / 2.0 - log_determinant
    }

    /// The expected score of a point.
    pub fn mean(&self, point: &[usize]) -> f64 {
        self.belief(point).mean
    }

    fn belief(&self, point: &[usize]) -> Belief {
        let covariances = self.points.iter().map(|other| self.kernel.shared(point, other));
        let whitened = solve(&self.factor, covariances);
        let variance = self.kernel.shared(point, point) - dot(&whitened, &whitened);
        Belief { mean: dot(&whitened, &self.whitened), variance, whitened }
    }

    /// The `count` points of `pool` with the least `mean - optimism * deviation`. Each choice counts as run
    /// before the next is made, which shrinks the deviations near it and so spreads the choices.
    pub fn most_promising(&self, pool: Vec<Point>, count: usize, optimism: f64) -> Vec<Point> {
        let mut pool: Vec<_> = pool.into_iter().map(|point| (self.belief(&point), point)).collect();
        let bound = |belief: &Belief| belief.mean - optimism * belief.variance.max(0.0).sqrt();
        let mut chosen = Vec::new();
        while chosen.len() < count
            && let Some(best) =
                (0..pool.len()).min_by(|&a, &b| bound(&pool[a].0).total_cmp(&bound(&pool[b].0)))
        {
            let (belief, point) = pool.swap_remove(best);
            let deviation = (belief.variance.max(0.0) + self.kernel.interaction + self.kernel.noise).sqrt();
            for (other, other_point) in &mut pool {
                let covariance =
                    self.kernel.shared(&point, other_point) - dot(&belief.whitened, &other.whitened);
                other.whitened.push(covariance / deviation);
                other.variance -= (covariance / deviation) * (covariance / deviation);
            }
            chosen.push(point);
        }
        chosen
    }
}

/// Forward substitution: the x with L x = `right`.
fn solve(factor: &[Vec<f64>], right: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut solution = Vec::with_capacity(factor.len() + 1);
    for (row, value) in factor.iter().zip(right) {
        let at = solution.len();
        solution.push((value - dot(&row[..at], &solution)) / row[at]);
    }
    solution
}

/// In four sums, so that no addition waits for the one before it.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line() -> [Axis; 1] {
        [Axis { positions: (0..=10).map(|at| f64::from(at) / 10.0).collect(), is_ordered: true }]
    }

    #[test]
    fn a_prediction_from_one_score_matches_the_formula() {
        let (axes, observations) = (line(), [Observation { point: vec![0], case: 0, score: 2.0 }]);
        let model = Model::new(&axes, &observations, &Hyperparameters::new(&axes));
        let d = 3f64.sqrt() * 0.5 / PRIOR_LENGTH;
        let variance = 1.0 + PRIOR_VARIANCES.iter().sum::<f64>() + MIN_NOISE;
        assert!((model.mean(&[5]) - 2.0 * (1.0 + (1.0 + d) * (-d).exp()) / variance).abs() < 1e-12);
    }

    #[test]
    fn the_choices_of_a_round_keep_away_from_each_other() {
        let (axes, observations) = (line(), [Observation { point: vec![5], case: 0, score: 0.0 }]);
        let model = Model::new(&axes, &observations, &Hyperparameters::new(&axes));
        assert_eq!(model.most_promising(vec![vec![0], vec![1], vec![8]], 2, 1.0), [[0], [8]]);
    }
}
