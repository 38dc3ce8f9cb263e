//! The minimum-demand relaxation: every demand is fixed at its least possible value.
//!
//! Its optimal cost is a lower bound on the cost under any demands. The relaxed vehicle can follow a real
//! one at no greater cost, and always with at least as much load: it refills where the real one refills,
//! and drives to the depot and back where the real one fails.

use super::fast_min;
use crate::problems::vrpsd::Vrpsd;

impl Vrpsd {
    /// The least cost of leaving v and reaching u with a full load.
    #[inline]
    pub(in crate::problems::vrpsd) fn relaxed_refill_cost(&self, v: usize, u: usize) -> f64 {
        fast_min(self.via_depot(v, u), self.failure(v) + self.distance(v, u))
    }

    /// The load and the cost so far after serving `customer`, from those on arrival.
    #[inline]
    pub(in crate::problems::vrpsd) fn relaxed_serve(
        &self,
        customer: usize,
        state: (usize, f64),
    ) -> (usize, f64) {
        let ((load, cost), amount) = (state, self.demands[customer].min_amount);
        match load.checked_sub(amount) {
            Some(left) => (left, cost),
            None => (load + self.capacity - amount, cost + self.failure(customer)),
        }
    }
}
