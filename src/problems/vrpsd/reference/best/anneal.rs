//! Simulated annealing of the whole tour on its exact cost.
//!
//! A move is first estimated, in one stage for each customer that it places. Only if the estimate is close
//! to being accepted is the move evaluated in full.

use super::{cooling::Cooling, incremental::IncrementalTour, moves::MoveSampler, offer};
use crate::problems::vrpsd::{Vrpsd, objective::Search};

/// The charge for drawing a move.
const TICKS_PER_DRAW: u64 = 100;
/// Temperatures and tolerances are shares of the cost per customer.
const INITIAL_TEMPERATURE: f64 = 0.1;
const FINAL_TEMPERATURE: f64 = 0.008;
/// The estimate errs high, so a move is evaluated in full unless its estimate exceeds the acceptance
/// threshold by more than this.
const ESTIMATE_MARGIN: f64 = 0.05;
const TABLE_TOLERANCE: f64 = 1e-3;

/// Anneals from `start`, a cost and its stops, and offers the best tours to `search`.
pub fn anneal(
    problem: &Vrpsd,
    neighbours: &[Vec<usize>],
    start: (f64, Vec<usize>),
    temperature_factor: f64,
    search: &mut Search,
) {
    let (n, (cost, stops)) = (problem.customers(), start);
    if n < 2 || search.is_over() {
        return;
    }
    let per_customer = cost / n as f64;
    let mut tour = IncrementalTour::new(problem, &stops, TABLE_TOLERANCE * per_customer, search);
    let cooling = Cooling::new(search, 1.0, search.ticks_in((20 * n * n).saturating_mul(n)));
    // A short search starts colder, because it has no time to rebuild the tour.
    let effort = cooling.expected_ticks(search) / search.ticks_in(200 * n * n) as f64;
    let initial_temperature = temperature_factor * INITIAL_TEMPERATURE * effort.clamp(0.01, 1.0).sqrt();
    let mut cooling = cooling.with_temperatures(
        initial_temperature * per_customer,
        (initial_temperature / FINAL_TEMPERATURE).max(4.0),
    );

    let mut moves = MoveSampler::new(neighbours);
    let (mut best, mut best_cost) = (stops, tour.cost);
    let mut found_at = None;
    while let Some(max_delta) = cooling.max_delta(search) {
        let splices = moves.draw(&tour, search.rng());
        search.charge_ticks(TICKS_PER_DRAW);
        let estimate: f64 = splices.iter().map(|splice| tour.estimate(splice, search)).sum();
        let is_applied = estimate < max_delta + ESTIMATE_MARGIN * per_customer
            && tour.apply_if_below(splices, max_delta, search);
        if is_applied && tour.cost < best_cost - problem.tolerance {
            best.clone_from(&tour.stops);
            best_cost = tour.cost;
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
