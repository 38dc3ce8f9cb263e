//! TS: tabu search over a random sample of the or-opt moves, ranked by equation 4.
//!
//! A move is tabu if it restores an arc that a recent move removed. For strings of k customers, the tenure
//! is drawn between 0.8 (n - k - 1) and n - k - 1. The aspiration criterion allows a tabu move that gives
//! a new incumbent. The length k changes after each iteration that does not lower the cost.

use rand::{RngExt, distr::Bernoulli};

use super::{
    DEFAULT_STAGES,
    estimates::Estimates,
    insertion::{Order, start_tour},
    moves::{LENGTHS, Move},
    or_opt::{Acceptance, OrOpt},
    route::Route,
};
use crate::{
    Algorithm, Limits, Outcome, Provenance, Result, Run, parameters,
    problems::vrpsd::{
        Vrpsd,
        objective::{STAGES, Search},
    },
};

const PROBABILITY: Limits = Limits::at_least(0.0).at_most(1.0);

parameters! {
    /// Applies the best sampled move even if it loses; a move that restores a recently removed arc is tabu.
    pub struct TabuSearch {
        /// The probability that an iteration scores a move that is not tabu.
        free_probability: f64 = 0.8 => PROBABILITY,
        /// The probability that it scores a tabu move.
        tabu_probability: f64 = 0.3 => PROBABILITY,
        /// The order in which the start tour takes in its nodes.
        insertion: Order = Order::Farthest,
        /// What orOpt, which improves the start tour, does about an estimated gain.
        acceptance: Acceptance = Acceptance::Verified,
        /// Whether a string may also move towards the start of the tour.
        backward_moves: bool = false,
        /// The work budget.
        stages: u64 = DEFAULT_STAGES => STAGES,
    }
}

impl Algorithm for TabuSearch {
    type Problem = Vrpsd;
    const NAME: &'static str = "ts";
    const ABOUT: &'static str = "Tabu search on or-opt moves (a stand-in)";

    fn run(&self, problem: &Vrpsd, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let n = problem.customers();
        let mut search = Search::new(problem, Some(self.stages), run);
        let mut stops = start_tour(problem, self.insertion, &mut search);
        OrOpt::new(problem, self.acceptance, self.backward_moves).improve(&mut stops, &mut search);

        let mut route = Route::new(problem);
        route.set_tour(&stops);
        let mut estimates = Estimates::new(&route, self.backward_moves);
        let mut tabu = TabuList { nodes: n + 1, iteration: 0, until: vec![0; (n + 1) * (n + 1)] };
        let samplers = [self.free_probability, self.tabu_probability]
            .map(|probability| Bernoulli::new(probability).expect("the parameters' limits are 0 and 1"));
        let mut turn = 0;
        // One customer has no move, so no work would ever be spent.
        while n > 1 && !search.is_over() {
            let (k, cost_before) = (LENGTHS[turn % LENGTHS.len()], route.cost);
            tabu.iteration += 1;
            estimates.scan(&route, k, f64::INFINITY, &mut search, |candidate, search| {
                search.rng().sample(samplers[usize::from(tabu.forbids(candidate, &stops))])
            });
            if let Some(chosen) = apply_best(&mut route, &mut estimates, &tabu, &mut search) {
                let longest = n.saturating_sub(k + 1);
                tabu.forbid(chosen, &stops, search.rng().random_range((4 * longest).div_ceil(5)..=longest));
                chosen.apply(&mut stops);
                search.offer(&stops, route.cost);
            }
            if route.cost >= cost_before - problem.tolerance {
                turn += 1;
            }
        }
        search.run.count("tours", tabu.iteration as f64);
        Ok(search.finish())
    }

    fn provenance(&self) -> Provenance {
        super::stand_in()
    }
}

/// Applies the best move that is not tabu, unless the best tabu move has a lower, negative estimate and
/// gives a new incumbent.
fn apply_best(
    route: &mut Route,
    estimates: &mut Estimates,
    tabu: &TabuList,
    search: &mut Search,
) -> Option<Move> {
    let tolerance = route.recursion.problem.tolerance;
    let mut is_best = true;
    loop {
        let (candidate, estimate) = estimates.next(route, search)?;
        let cutoff = match tabu.forbids(candidate, &route.stops) {
            false => f64::INFINITY,
            true if std::mem::take(&mut is_best) && estimate < -tolerance => {
                search.incumbent_cost - tolerance
            }
            true => continue,
        };
        let mut moved = route.stops.clone();
        candidate.apply(&mut moved);
        search.charge_evaluation();
        if route.set_tour_if_below(&moved, cutoff) {
            return Some(candidate);
        }
    }
}

struct TabuList {
    nodes: usize,
    iteration: usize,
    /// By arc, the last iteration in which it may not come back.
    until: Vec<usize>,
}

impl TabuList {
    #[inline]
    fn forbids(&self, candidate: Move, stops: &[usize]) -> bool {
        let [a, b, c] = candidate.added_arcs(stops).map(|(v, u)| self.until[v * self.nodes + u]);
        a.max(b).max(c) >= self.iteration
    }

    /// `stops` is the tour before the move.
    fn forbid(&mut self, applied: Move, stops: &[usize], tenure: usize) {
        for (v, u) in applied.removed_arcs(stops) {
            self.until[v * self.nodes + u] = self.iteration + tenure;
        }
    }
}
