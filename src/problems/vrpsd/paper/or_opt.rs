//! orOpt: descent by or-opt moves, chosen by the estimate of equation 4 (see `estimates`).
//!
//! It moves strings of 3, then 2, then 1 customers. For each length it applies moves with a negative
//! estimate, lowest first, until [`Acceptance`] finds none to apply.

use super::{
    estimates::Estimates,
    memo::Memo,
    moves::{LENGTHS, Move},
    route::Route,
};
use crate::{
    choice,
    problems::vrpsd::{Vrpsd, objective::Search},
};

choice! {
    /// What orOpt does about an estimate that promises a gain, which may be false.
    pub enum Acceptance {
        /// Try the promising moves from the best down, and apply the first that truly gains.
        Verified = "verified",
        /// Try only the best, and stop if it does not truly gain.
        First = "first",
        /// Apply the best unchecked, and stop when a tour comes round again.
        Blind = "blind",
    }
}

pub struct OrOpt<'a> {
    scanner: Scanner<'a>,
    costs: Memo<f64>,
    /// The move that a scan applies and the cost after it, by the length of the string less one.
    steps: [Memo<Option<(Move, f64)>>; 3],
}

struct Scanner<'a> {
    route: Route<'a>,
    estimates: Estimates,
    acceptance: Acceptance,
}

impl<'a> OrOpt<'a> {
    pub fn new(problem: &'a Vrpsd, acceptance: Acceptance, backward: bool) -> Self {
        let route = Route::new(problem);
        let scanner = Scanner { estimates: Estimates::new(&route, backward), route, acceptance };
        Self { scanner, costs: Memo::new(), steps: LENGTHS.map(|_| Memo::new()) }
    }

    /// Improves `stops` and returns its exact cost. Every tour on the way is offered to `search`.
    pub fn improve(&mut self, stops: &mut [usize], search: &mut Search) -> f64 {
        let mut cost = self.costs.get_or_compute(stops, search, |_| self.scanner.route.set_tour(stops));
        search.charge_evaluation();
        search.offer(stops, cost);
        for k in LENGTHS {
            let mut seen = Vec::new();
            while !search.is_over() && !seen.iter().any(|earlier| earlier == stops) {
                if self.scanner.acceptance == Acceptance::Blind {
                    seen.push(stops.to_vec());
                }
                let step = self.steps[k - 1]
                    .get_or_compute(stops, search, |search| self.scanner.choose(stops, k, search));
                let Some((chosen, new_cost)) = step else { break };
                chosen.apply(stops);
                cost = new_cost;
                search.offer(stops, cost);
            }
        }
        cost
    }
}

impl Scanner<'_> {
    fn choose(&mut self, stops: &[usize], k: usize, search: &mut Search) -> Option<(Move, f64)> {
        let tolerance = self.route.recursion.problem.tolerance;
        let cost = self.route.set_tour(stops);
        let cutoff = if self.acceptance == Acceptance::Blind { f64::INFINITY } else { cost - tolerance };
        self.estimates.scan(&self.route, k, -tolerance, search, |_, _| true);
        let mut moved = stops.to_vec();
        loop {
            let (candidate, _) = self.estimates.next(&mut self.route, search)?;
            moved.copy_from_slice(stops);
            candidate.apply(&mut moved);
            search.charge_evaluation();
            if self.route.set_tour_if_below(&moved, cutoff) {
                return Some((candidate, self.route.cost));
            }
            if self.acceptance == Acceptance::First || search.is_over() {
                return None;
            }
        }
    }
}
