//! Simulated annealing of the whole tour on its exact cost.

use super::{cooling::Cooling, offer, plan::Plan, proposals::Proposals};
use crate::problems::vrpsd::{Vrpsd, objective::Search};

/// The charge for drawing a move.
const DRAW: u64 = 100;
/// Temperatures and tolerances are shares of the cost per customer.
const HOTTEST: f64 = 0.1;
const COLDEST: f64 = 0.008;
/// A move is priced exactly unless its estimate, which errs high, misses by more than this.
const MARGIN: f64 = 0.05;
const FADED: f64 = 1e-3;

/// Anneals from `start`, a cost and its stops, and offers the best tours to `search`.
pub fn anneal(
    problem: &Vrpsd,
    neighbours: &[Vec<usize>],
    start: (f64, Vec<usize>),
    heat: f64,
    search: &mut Search,
) {
    let (n, (cost, stops)) = (problem.customers(), start);
    if n < 2 || search.is_over() {
        return;
    }
    let per_customer = cost / n as f64;
    let mut plan = Plan::new(problem, &stops, FADED * per_customer, search);
    let cooling = Cooling::new(search, 1.0, search.ticks_in((20 * n * n).saturating_mul(n)));
    // A search too short to rebuild the tour must not melt it.
    let effort = cooling.expected_ticks(search) / search.ticks_in(200 * n * n) as f64;
    let hottest = heat * HOTTEST * effort.clamp(0.01, 1.0).sqrt();
    let mut cooling = cooling.between(hottest * per_customer, (hottest / COLDEST).max(4.0));

    let mut proposals = Proposals::new(neighbours);
    let (mut best, mut best_cost) = (stops, plan.cost);
    let mut found_at = None;
    while let Some(allowance) = cooling.allowance(search) {
        let splices = proposals.draw(&plan, search.rng());
        search.charge_ticks(DRAW);
        let estimate: f64 = splices.iter().map(|splice| plan.estimate(splice, search)).sum();
        let is_applied =
            estimate < allowance + MARGIN * per_customer && plan.attempt(splices, allowance, search);
        if is_applied && plan.cost < best_cost - problem.tolerance {
            best.clone_from(&plan.stops);
            best_cost = plan.cost;
            found_at.get_or_insert(search.ticks());
        }
        // An exact cost takes n stages, too many to spend on every small gain.
        if found_at.take_if(|at| search.ticks() - *at > 50 * search.evaluation_ticks()).is_some() {
            offer(problem, &best, search);
        }
    }
    if found_at.is_some() {
        offer(problem, &best, search);
    }
}
