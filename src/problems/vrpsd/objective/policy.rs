//! The optimal restocking policy of a tour, and the distribution of the load under it.
//!
//! It is a threshold policy: after v, refill if the load is below h_v. With u the successor of v,
//!
//! ```text
//! h_v = the least h with  d(v,u) + A_u(q) <= d(v,0) + d(0,u) + A_u(Q)  for all q >= h
//! ```
//!
//! A forward pass over the load distribution then gives the probabilities of refills and failures.

use super::Recursion;
use crate::problems::vrpsd::{Vrpsd, instance::DEPOT};

/// The restocking rule at each customer, in the order of the visits.
pub struct Policy {
    pub visits: Vec<Visit>,
}

pub struct Visit {
    pub customer: usize,
    /// Refill after this customer exactly when the load is below this. The last one has none.
    pub threshold: Option<usize>,
    pub refill_probability: f64,
    pub failure_probability: f64,
}

impl Policy {
    pub fn of(problem: &Vrpsd, tour: &[usize]) -> Self {
        let mut recursion = Recursion::new(problem);
        let (mut next, mut table) = (recursion.terminal_table(), recursion.terminal_table());
        let mut thresholds = Vec::new();
        let mut u = DEPOT;
        for &v in tour.iter().rev() {
            thresholds.push((u != DEPOT).then(|| recursion.threshold(v, u, &next)));
            recursion.stage(v, u, &next, &mut table);
            (u, next, table) = (v, table, next);
        }

        let (mut loads, mut after) = (Loads::full(problem), Loads::default());
        let mut last_threshold = 0;
        let visits = tour.iter().zip(thresholds.into_iter().rev()).map(|(&customer, threshold)| {
            let failure_probability = loads.serve(problem, last_threshold, customer, &mut table, &mut after);
            std::mem::swap(&mut loads, &mut after);
            last_threshold = threshold.unwrap_or(0);
            Visit {
                customer,
                threshold,
                refill_probability: loads.below(last_threshold),
                failure_probability,
            }
        });
        Self { visits: visits.collect() }
    }
}

impl Recursion<'_> {
    /// The least load from which driving on from v to u is as cheap as refilling; `next` is A_u.
    pub fn threshold(&self, v: usize, u: usize, next: &[f64]) -> usize {
        let problem = self.problem;
        let detour = problem.via_depot(v, u) - problem.distance(v, u);
        let refill_cost = next[problem.capacity] + detour + problem.tolerance;
        next[..=problem.capacity].iter().rposition(|&cost| cost > refill_cost).map_or(0, |load| load + 1)
    }
}

/// The distribution of the load after a visit: each possible load, ascending, with its probability.
#[derive(Debug, Clone, Default)]
pub struct Loads(pub Vec<(usize, f64)>);

impl Loads {
    pub fn full(problem: &Vrpsd) -> Self {
        Self(vec![(problem.capacity, 1.0)])
    }

    /// The probability that the load is below `threshold`.
    pub fn below(&self, threshold: usize) -> f64 {
        self.0.iter().take_while(|&&(load, _)| load < threshold).fold(0.0, |sum, (_, p)| sum + p).min(1.0)
    }

    /// Drops the loads that are less likely than `probability`, and renormalises.
    pub fn prune_below(&mut self, probability: f64) {
        self.0.retain(|&(_, mass)| mass >= probability);
        let scale = 1.0 / self.0.iter().map(|(_, mass)| mass).sum::<f64>();
        self.0.iter_mut().for_each(|(_, mass)| *mass *= scale);
    }

    /// Whether the same loads are possible, each with a probability within `tolerance`.
    pub fn is_close_to(&self, other: &Self, tolerance: f64) -> bool {
        self.0.len() == other.0.len()
            && self.0.iter().zip(&other.0).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() <= tolerance)
    }

    /// Refills below `threshold`, serves `customer`, writes the loads that are left to `after`, and
    /// returns the probability of a failure. `scratch` is as long as a table.
    pub fn serve(
        &self,
        problem: &Vrpsd,
        threshold: usize,
        customer: usize,
        scratch: &mut [f64],
        after: &mut Self,
    ) -> f64 {
        let (capacity, demand) = (problem.capacity, &problem.demands[customer]);
        let left = &mut scratch[..=capacity];
        left.fill(0.0);
        let mut failure = 0.0;
        let kept = self.0.iter().copied().filter(|&(load, _)| load >= threshold);
        for (load, mass) in kept.chain([(capacity, self.below(threshold))]) {
            for (amount, probability) in demand.outcomes() {
                if amount <= load {
                    left[load - amount] += mass * probability;
                } else {
                    left[load + capacity - amount] += mass * probability;
                    failure += mass * probability;
                }
            }
        }
        after.0.clear();
        after.0.extend(left.iter().copied().enumerate().filter(|&(_, mass)| mass > NEGLIGIBLE));
        failure.min(1.0)
    }
}

/// Loads that are less likely than this are dropped.
const NEGLIGIBLE: f64 = 1e-12;
