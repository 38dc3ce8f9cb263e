//! The paper's algorithm: distributed learning automata (its Figures 4 and 5).
//!
//! The automaton of city i holds a probability P(i,j) for each other city j. A tour starts at a random
//! city and draws each next one among the unvisited. If it is no longer than the best tour so far, its
//! arcs are rewarded by the linear reward-inaction rule, with learning rate a:
//!
//! ```text
//! Pr(j follows i) is proportional to (P(i,j) / d(i,j))^beta
//! P(i,j) <- P(i,j) + a (1 - P(i,j))     for the arc that the tour takes from i
//! P(i,k) <- (1 - a) P(i,k)              for every other k
//! ```

mod sampler;
#[cfg(test)]
mod tests;

use sampler::TourSampler;

use super::cutoff::CutoffEvaluator;
use crate::{
    Algorithm, Error, Limits, Outcome, Result, Run,
    automata::network::{Network, arcs},
    choice, parameters,
    problems::ptsp::Ptsp,
};

/// The probabilities and weights of this many cities take 400 MB.
const MAX_CITIES: usize = 5000;
/// Lengths this close are equal: a rotated or reversed tour sums the same terms in another order.
const TIE_TOLERANCE: f64 = 1e-12;

choice! {
    /// What the exponent beta applies to.
    pub enum Exponent {
        /// (P / d)^beta, as printed.
        Product = "product",
        /// P / d^beta, as in ant systems.
        Distance = "distance",
    }
}

choice! {
    /// What a tour exactly as long as the best one earns.
    pub enum Ties {
        /// A reward, as the prose says.
        Reward = "reward",
        /// Nothing, as in Figure 4.
        Strict = "strict",
    }
}

parameters! {
    /// Each city's automaton chooses the next city; a tour as good as the best so far is rewarded.
    pub struct Dla {
        /// The reward rate a, which the paper does not give; 0 turns learning off.
        learning_rate: f64 = 0.001 => Limits::at_least(0.0).at_most(1.0),
        /// How strongly near cities are preferred. The paper says only that it is at least 1.
        beta: f64 = 8.0 => Limits::at_least(0.0).at_most(30.0),
        /// Stop after this many tours. The paper gives no number.
        max_tours: u64 = 10_000 => Limits::at_least(1.0),
        /// Stop once the rewarded tour's path probability exceeds this; 1 never stops.
        threshold: f64 = 0.9 => Limits::above(0.0).at_most(1.0),
        /// Whether beta applies to probability over distance, as printed, or to distance alone.
        exponent: Exponent = Exponent::Product,
        /// Whether a tour that ties with the best is rewarded (the prose) or not (Figure 4).
        ties: Ties = Ties::Reward,
    }
}

impl Algorithm for Dla {
    type Problem = Ptsp;
    const NAME: &'static str = "dla";
    const ABOUT: &'static str =
        "The paper's method: a network of learning automata, biased towards near cities";

    fn check(&self, problem: &Ptsp) -> Result<()> {
        match problem.cities() {
            ..=MAX_CITIES => Ok(()),
            cities => Err(Error::input(format!(
                "`dla` keeps a probability for every pair of cities, so it takes at most {MAX_CITIES}, \
                 not {cities}; `best` has no such limit"
            ))),
        }
    }

    fn run(&self, problem: &Ptsp, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let visibility = Visibility::new(problem);
        let weight = |network: &Network, from: usize, to: usize| {
            self.weight(network.probabilities(from)[to], visibility.between(from, to))
        };
        let mut network = Network::new(problem.cities());
        let mut sampler = TourSampler::new(problem.cities(), |from, to| weight(&network, from, to));
        let mut evaluator = CutoffEvaluator::new(problem);
        // A reward multiplies the probability of every arc outside the tour by 1 - a, and its weight by this.
        let decay = self.weight(1.0 - self.learning_rate, 1.0);

        let (mut best, mut best_length) = (Vec::new(), f64::INFINITY);
        let (mut rewards, mut converged) = (0.0, false);
        for _ in 0..self.max_tours {
            let tour = sampler.sample(&mut run.rng);
            run.spend(1.0);
            // A converging network repeats its best tour thousands of times.
            let length = if is_rotation(tour, &best) {
                Some(best_length)
            } else {
                evaluator.length_within(tour, best_length * (1.0 + TIE_TOLERANCE))
            };
            let earns_reward =
                |&length: &f64| self.ties == Ties::Reward || length < best_length * (1.0 - TIE_TOLERANCE);
            if let Some(length) = length.filter(earns_reward) {
                best = tour.to_vec();
                best_length = best_length.min(length);
                run.improved(best_length);
                rewards += 1.0;
                network.reward(&best, self.learning_rate);
                sampler.update_weights(
                    decay,
                    arcs(&best).map(|(from, to)| (from, to, weight(&network, from, to))),
                );
                converged = network.path_probability(&best).min(1.0) > self.threshold;
            }
            if converged || run.out_of_time() {
                break;
            }
        }
        run.count("rewards", rewards);
        run.count("converged", f64::from(converged));
        Ok(Outcome::new(best))
    }
}

impl Dla {
    fn weight(&self, probability: f64, visibility: f64) -> f64 {
        match self.exponent {
            Exponent::Product => power(probability * visibility, self.beta),
            Exponent::Distance => probability * power(visibility, self.beta),
        }
    }
}

/// Whole exponents, the usual ones, are multiplied out, which is several times faster.
fn power(base: f64, exponent: f64) -> f64 {
    let whole = exponent as u32;
    if f64::from(whole) == exponent {
        (0..whole).fold(1.0, |power, _| power * base)
    } else {
        libm::pow(base, exponent)
    }
}

fn is_rotation(tour: &[usize], other: &[usize]) -> bool {
    let start = other.iter().position(|&city| city == tour[0]);
    start.is_some_and(|start| other[start..].iter().chain(&other[..start]).eq(tour))
}

/// The inverse distance 1 / d, called visibility in ant systems. It is scaled for each city, so that the
/// weights cannot overflow in any unit of length.
struct Visibility<'a> {
    problem: &'a Ptsp,
    /// For each city, half the distance to its nearest distinct city. It replaces a distance of zero.
    floors: Vec<f64>,
}

impl<'a> Visibility<'a> {
    fn new(problem: &'a Ptsp) -> Self {
        let floor = |from| {
            let distances = (0..problem.cities()).map(|to| problem.distance(from, to));
            distances.filter(|&distance| distance > 0.0).reduce(f64::min).map_or(1.0, |nearest| nearest / 2.0)
        };
        Self { problem, floors: (0..problem.cities()).map(floor).collect() }
    }

    fn between(&self, from: usize, to: usize) -> f64 {
        self.floors[from] / self.problem.distance(from, to).max(self.floors[from])
    }
}
