//! Lagrangian relaxation of the covering constraints, with a first-order method for its multipliers.
//!
//! Give each element i a multiplier u_i between 0 and its weight w_i. The score of a set is the sum of u
//! over its elements. For any such u, no P sets cover more than
//!
//! ```text
//! L(u) = sum over i of (w_i - u_i)  +  the sum of the P highest scores.
//! ```
//!
//! The least L(u) equals the bound of the linear relaxation. Since every u gives a valid bound, the method
//! that finds u affects only the speed of the search, not its correctness.

use super::{
    Budget, MaxCoverage,
    subproblem::{Fixing, Subproblem},
};

/// The primal weight, which multiplies the dual step sizes and divides the primal ones.
const PRIMAL_WEIGHT: f64 = 8.0;

/// The primal-dual hybrid gradient method (PDHG; recalled from Chambolle and Pock, 2011), with reflected
/// Halpern iteration: z <- r + (z_0 - r) / (k + 2), where r = 2 PDHG(z) - z.
pub struct PrimalDual {
    primal_steps: Vec<f64>,
    dual_steps: Vec<f64>,
    /// The multiplier of the constraint that the primal values sum to P.
    threshold: f64,
}

/// L(u) for one vector of multipliers, with what reduced-cost fixing needs.
pub struct LagrangianBound {
    pub bound: f64,
    scores: Vec<f64>,
    /// The P-th highest score and the next.
    last_in: f64,
    first_out: f64,
}

impl PrimalDual {
    pub fn new(MaxCoverage { sets, weights, .. }: &MaxCoverage) -> Self {
        // Diagonal preconditioning: these steps converge on any matrix and for any scale of the weights.
        let frequencies = sets.frequencies(weights.len());
        Self {
            primal_steps: (0..sets.len()).map(|set| 1.0 / (PRIMAL_WEIGHT * sets.sum(set, weights))).collect(),
            dual_steps: weights
                .iter()
                .zip(frequencies)
                .map(|(weight, n)| PRIMAL_WEIGHT * weight / n as f64)
                .collect(),
            threshold: 0.0,
        }
    }

    /// Moves the subproblem's primal values and multipliers towards the optimum of the linear relaxation.
    pub fn improve(&mut self, node: &mut Subproblem, iterations: usize, budget: &mut Budget) {
        let size = node.size();
        let Subproblem { instance: MaxCoverage { sets, weights, cardinality }, primal, multipliers, .. } =
            node;
        let (anchor_primal, anchor_dual) = (primal.clone(), multipliers.clone());
        let (mut last_primal, mut last_dual) = (primal.clone(), multipliers.clone());
        let mut violations = vec![0.0; weights.len()];
        for iteration in 0..iterations {
            for (set, x) in primal.iter_mut().enumerate() {
                *x = last_primal[set] + self.primal_steps[set] * sets.sum(set, &last_dual);
            }
            self.project(primal, *cardinality as f64);

            let anchor_weight = 1.0 / (iteration + 2) as f64;
            violations.fill(1.0);
            for (set, from) in last_primal.iter_mut().enumerate() {
                let reflected = 2.0 * primal[set] - *from;
                if reflected != 0.0 {
                    sets.members(set).for_each(|element| violations[element] -= reflected);
                }
                *from = reflected + anchor_weight * (anchor_primal[set] - reflected);
            }
            for (element, from) in last_dual.iter_mut().enumerate() {
                let moved = *from + self.dual_steps[element] * violations[element];
                multipliers[element] = moved.clamp(0.0, weights[element]);
                let reflected = 2.0 * multipliers[element] - *from;
                *from = reflected + anchor_weight * (anchor_dual[element] - reflected);
            }
            budget.spend(2 * size);
            if budget.is_spent() {
                return;
            }
        }
    }

    /// Projects onto the capped simplex. Each value is lowered by its step times one threshold, so that the
    /// values lie in [0, 1] and sum to `cardinality`.
    fn project(&mut self, primal: &mut [f64], cardinality: f64) {
        // Newton's method on a falling, piecewise linear sum, with bisection as its safeguard.
        let (mut low, mut high) = (0.0, f64::INFINITY);
        for _ in 0..50 {
            let (mut excess, mut slope) = (-cardinality, 0.0);
            for (x, step) in primal.iter().zip(&self.primal_steps) {
                let lowered = x - step * self.threshold;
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
        for (x, step) in primal.iter_mut().zip(&self.primal_steps) {
            *x = (*x - step * self.threshold).clamp(0.0, 1.0);
        }
    }
}

/// The objective of the fractional primal solution. No multipliers can give a bound below it.
pub fn fractional_value(node: &Subproblem) -> f64 {
    let MaxCoverage { sets, weights, .. } = &node.instance;
    let mut covered = vec![0.0; weights.len()];
    for (set, &x) in node.primal.iter().enumerate().filter(|&(_, &x)| x > 0.0) {
        sets.members(set).for_each(|element| covered[element] += x);
    }
    node.included_weight
        + weights.iter().zip(covered).map(|(weight, part)| weight * part.min(1.0)).sum::<f64>()
}

impl LagrangianBound {
    /// The bound at the subproblem's multipliers. Its cardinality must be at least 1, and less than its
    /// number of free sets.
    pub fn of(node: &Subproblem) -> Self {
        let MaxCoverage { sets, weights, cardinality } = &node.instance;
        let scores: Vec<f64> = (0..sets.len()).map(|set| sets.sum(set, &node.multipliers)).collect();
        let mut ranked = scores.clone();
        let (top, &mut first_out, _) = ranked.select_nth_unstable_by(*cardinality, |a, b| b.total_cmp(a));
        // Sorted, so that their sum does not depend on how the selection left them.
        top.sort_unstable_by(f64::total_cmp);
        let constant: f64 =
            weights.iter().zip(&node.multipliers).map(|(weight, multiplier)| weight - multiplier).sum();
        Self {
            bound: node.included_weight + constant + top.iter().sum::<f64>(),
            scores,
            last_in: top[0],
            first_out,
        }
    }

    /// Reduced-cost fixing: fixes each set that every solution of value `cutoff` or more must include, or
    /// must exclude.
    pub fn fix_by_reduced_cost(&self, cutoff: f64, fixings: &mut [Fixing]) {
        let slack = self.bound - cutoff;
        for (fixing, &score) in fixings.iter_mut().zip(&self.scores) {
            if self.last_in - score > slack {
                *fixing = Fixing::Excluded;
            } else if score - self.first_out > slack {
                *fixing = Fixing::Included;
            }
        }
    }
}
