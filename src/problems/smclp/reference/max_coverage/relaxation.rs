//! The Lagrangian bound, and a primal-dual method that tightens it towards the linear relaxation.
//!
//! Give each element i a price between 0 and its weight, and score a set by the prices of its
//! elements. Whatever the prices, no choice of P sets covers more than
//!
//! ```text
//! sum over i of (weight_i - price_i)  +  the P highest scores.
//! ```
//!
//! So the method below decides only how fast the search is, never whether it is right.

use super::{
    Budget, Covering,
    subproblem::{Fate, Subproblem},
};

/// The ratio of the prices' step to the shares'.
const BALANCE: f64 = 8.0;

/// Primal-dual hybrid gradient steps on shares and prices, reflected and anchored as in Halpern's iteration.
pub struct Relaxation {
    share_steps: Vec<f64>,
    price_steps: Vec<f64>,
    /// The multiplier of "the shares sum to P".
    threshold: f64,
}

/// What one set of prices proves.
pub struct Certificate {
    pub bound: f64,
    scores: Vec<f64>,
    /// The P-th highest score and the next.
    last_in: f64,
    first_out: f64,
}

impl Relaxation {
    pub fn new(Covering { sets, weights, .. }: &Covering) -> Self {
        // Diagonal steps, which converge on any matrix and ignore the scale of the weights.
        let frequencies = sets.frequencies(weights.len());
        Self {
            share_steps: (0..sets.len()).map(|set| 1.0 / (BALANCE * sets.sum(set, weights))).collect(),
            price_steps: weights
                .iter()
                .zip(frequencies)
                .map(|(weight, n)| BALANCE * weight / n as f64)
                .collect(),
            threshold: 0.0,
        }
    }

    /// Moves the subproblem's shares and prices towards the relaxation's optimum.
    pub fn improve(&mut self, node: &mut Subproblem, iterations: usize, budget: &mut Budget) {
        let size = node.size();
        let Subproblem { covering: Covering { sets, weights, picks }, shares, prices, .. } = node;
        let (anchor_shares, anchor_prices) = (shares.clone(), prices.clone());
        let (mut from_shares, mut from_prices) = (shares.clone(), prices.clone());
        let mut shortfalls = vec![0.0; weights.len()];
        for iteration in 0..iterations {
            for (set, share) in shares.iter_mut().enumerate() {
                *share = from_shares[set] + self.share_steps[set] * sets.sum(set, &from_prices);
            }
            self.project(shares, *picks as f64);

            let pull = 1.0 / (iteration + 2) as f64;
            shortfalls.fill(1.0);
            for (set, from) in from_shares.iter_mut().enumerate() {
                let reflected = 2.0 * shares[set] - *from;
                if reflected != 0.0 {
                    sets.members(set).for_each(|element| shortfalls[element] -= reflected);
                }
                *from = reflected + pull * (anchor_shares[set] - reflected);
            }
            for (element, from) in from_prices.iter_mut().enumerate() {
                let moved = *from + self.price_steps[element] * shortfalls[element];
                prices[element] = moved.clamp(0.0, weights[element]);
                let reflected = 2.0 * prices[element] - *from;
                *from = reflected + pull * (anchor_prices[element] - reflected);
            }
            budget.spend(2 * size);
            if budget.is_spent() {
                return;
            }
        }
    }

    /// Lowers the shares, each by its step times one threshold, until they lie in [0, 1] and sum to `picks`.
    fn project(&mut self, shares: &mut [f64], picks: f64) {
        // Newton's method on a falling, piecewise linear sum, with bisection as its safeguard.
        let (mut low, mut high) = (0.0, f64::INFINITY);
        for _ in 0..50 {
            let (mut excess, mut slope) = (-picks, 0.0);
            for (share, step) in shares.iter().zip(&self.share_steps) {
                let lowered = share - step * self.threshold;
                excess += lowered.clamp(0.0, 1.0);
                slope += if lowered > 0.0 && lowered < 1.0 { *step } else { 0.0 };
            }
            if excess.abs() < 1e-9 || (excess < 0.0 && self.threshold == 0.0) {
                break;
            }
            *(if excess > 0.0 { &mut low } else { &mut high }) = self.threshold;
            let newton = self.threshold + excess / slope;
            self.threshold = if low < newton && newton < high {
                newton
            } else if high.is_finite() {
                (low + high) / 2.0
            } else {
                2.0 * low + 1.0
            };
        }
        for (share, step) in shares.iter_mut().zip(&self.share_steps) {
            *share = (*share - step * self.threshold).clamp(0.0, 1.0);
        }
    }
}

/// What the shares cover, in fractions: no prices can prove a lower bound than this.
pub fn fractional_value(node: &Subproblem) -> f64 {
    let Covering { sets, weights, .. } = &node.covering;
    let mut covered = vec![0.0; weights.len()];
    for (set, &share) in node.shares.iter().enumerate().filter(|&(_, &share)| share > 0.0) {
        sets.members(set).for_each(|element| covered[element] += share);
    }
    node.secured + weights.iter().zip(covered).map(|(weight, part)| weight * part.min(1.0)).sum::<f64>()
}

impl Certificate {
    /// For the subproblem's prices. It must have more open sets than picks, and a pick left.
    pub fn of(node: &Subproblem) -> Self {
        let Covering { sets, weights, picks } = &node.covering;
        let scores: Vec<f64> = (0..sets.len()).map(|set| sets.sum(set, &node.prices)).collect();
        let mut ranked = scores.clone();
        let (top, &mut first_out, _) = ranked.select_nth_unstable_by(*picks, |a, b| b.total_cmp(a));
        // Sorted, so that their sum does not depend on how the selection left them.
        top.sort_unstable_by(f64::total_cmp);
        let unpriced: f64 = weights.iter().zip(&node.prices).map(|(weight, price)| weight - price).sum();
        Self { bound: node.secured + unpriced + top.iter().sum::<f64>(), scores, last_in: top[0], first_out }
    }

    /// Settles each set that every choice worth `target` or more must take, or must leave.
    pub fn settle(&self, target: f64, fates: &mut [Fate]) {
        let slack = self.bound - target;
        for (fate, &score) in fates.iter_mut().zip(&self.scores) {
            if self.last_in - score > slack {
                *fate = Fate::Dropped;
            } else if score - self.first_out > slack {
                *fate = Fate::Taken;
            }
        }
    }
}
