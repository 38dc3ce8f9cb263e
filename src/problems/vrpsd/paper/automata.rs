//! alg1 to alg6: distributed learning automata, with a choice of local search and of threshold.
//!
//! The automaton of node v holds a probability P(v,u) for each other node. A tour starts at the depot and
//! draws each next node among the unvisited, in proportion to P. Local search then improves it. If its
//! cost is at most the threshold, its arcs are rewarded by the linear reward-inaction rule:
//!
//! ```text
//! P(v,u) <- P(v,u) + a (1 - P(v,u))     for the arc that the tour takes from v
//! P(v,w) <- (1 - a) P(v,w)              for every other w
//! ```

use super::{
    DEFAULT_STAGES, bounds,
    memo::Memo,
    or_opt::{Acceptance, OrOpt},
    or_opt_tsp::OrOptTsp,
    route::Route,
};
use crate::{
    Algorithm, Basis, Limits, Outcome, Provenance, Result, Run,
    automata::network::Network,
    choice, parameters,
    problems::vrpsd::{
        Vrpsd,
        instance::DEPOT,
        objective::{STAGES, Search},
    },
};

/// The best for alg1 of three rates that served the six variants about equally well in a trial.
const DEFAULT_LEARNING_RATE: f64 = 0.1;

choice! {
    /// How a walked tour is improved before it is judged.
    pub enum LocalSearch {
        /// By the estimated change in expected cost, equation 4.
        OrOpt = "or-opt",
        /// By the change in plain length, equation 5.
        OrOptTsp = "or-opt-tsp",
        /// Not at all.
        None = "none",
    }
}

choice! {
    /// The cost that a tour must not exceed to be rewarded.
    pub enum Threshold {
        /// The mean cost of the rewarded tours.
        Mean = "mean",
        /// The least of them.
        Best = "best",
    }
}

parameters! {
    /// The paper's method; its variants differ in the first two parameters.
    pub struct Automata {
        /// How each walked tour is improved.
        local_search: LocalSearch = LocalSearch::OrOpt,
        /// A tour is rewarded if it costs no more than the mean, or the best, of those rewarded before.
        threshold: Threshold = Threshold::Mean,
        /// The reward rate a, which the paper does not give. 0 makes it random restarts.
        learning_rate: f64 = DEFAULT_LEARNING_RATE => Limits::at_least(0.0).at_most(1.0),
        /// What orOpt does about an estimated gain, which may be false.
        acceptance: Acceptance = Acceptance::Verified,
        /// Whether a string may also move towards the start of the tour.
        backward_moves: bool = false,
        /// Also stop once the product of a tour's probabilities passes this; the paper suggests 0.9.
        stop_probability: Option<f64> = None => Limits::above(0.0).below(1.0),
        /// The work budget.
        stages: u64 = DEFAULT_STAGES => STAGES,
    }
}

impl Algorithm for Automata {
    type Problem = Vrpsd;
    const NAME: &'static str = "alg1";
    const ABOUT: &'static str = "Distributed learning automata";

    fn run(&self, problem: &Vrpsd, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let n = problem.customers() as u64;
        let mut search = Search::new(problem, Some(self.stages), run);
        let mut network = Network::new(problem.customers() + 1);
        let mut evaluator = Evaluator::new(problem, self);
        let (mut threshold, mut tours, mut rewards) = (f64::INFINITY, 0u64, 0u64);
        let mut stops = Vec::new();
        loop {
            let start = search.ticks();
            let walked = network.walk(DEPOT, search.rng());
            search.charge_ticks(n * (n + 1) / 2);
            stops.clear();
            stops.extend(walked.iter().chain([&DEPOT]));
            let passing = evaluator.cost_within(&mut stops, threshold + problem.tolerance, &mut search);
            let cycle = &stops[..walked.len()];
            tours += 1;

            if let Some(cost) = passing {
                network.reward(cycle, self.learning_rate);
                search.charge_ticks(n * (n + 1));
                rewards += 1;
                threshold = match self.threshold {
                    Threshold::Mean if rewards > 1 => threshold + (cost - threshold) / rewards as f64,
                    _ => threshold.min(cost),
                };
            }
            if self.stop_probability.is_some_and(|enough| network.path_probability(cycle) > enough) {
                break;
            }
            if cycle == walked && has_converged(&network, cycle) {
                // Every further iteration would repeat this one, so they are charged without being run.
                let each = search.ticks() - start;
                let repeats = search.ticks_left().div_ceil(each);
                search.charge_ticks(repeats * each);
                tours += repeats;
                rewards += passing.map_or(0, |_| repeats);
            }
            if search.is_over() {
                break;
            }
        }
        search.run.count("tours", tours as f64);
        search.run.count("rewards", rewards as f64);
        Ok(search.finish())
    }

    fn provenance(&self) -> Provenance {
        let verifies = self.local_search == LocalSearch::OrOpt && self.acceptance == Acceptance::Verified;
        if verifies || self.learning_rate == DEFAULT_LEARNING_RATE {
            let note = "The paper gives no learning rate, and no rule by which orOpt accepts a move. We chose \
                        the defaults, 0.1 and `verified`, after trials in which they suited alg1.";
            Provenance::new(Basis::Fitted, note)
        } else {
            Provenance::new(Basis::StandIn, "The paper gives no learning rate, so this one is not its own.")
        }
    }
}

/// Whether every automaton of `cycle` has only one action left.
fn has_converged(network: &Network, cycle: &[usize]) -> bool {
    cycle.iter().all(|&node| network.probabilities(node).iter().filter(|&&p| p > 0.0).nth(1).is_none())
}

/// Improves a sampled tour and computes its exact cost.
enum Evaluator<'a> {
    /// orOpt computes the exact cost of every tour that it visits.
    OrOpt(Box<OrOpt<'a>>),
    SingleEvaluation(Box<SingleEvaluation<'a>>),
}

/// One exact cost, after orOptTSP or no local search.
struct SingleEvaluation<'a> {
    or_opt_tsp: Option<OrOptTsp<'a>>,
    route: Route<'a>,
    costs: Memo<f64>,
    labels: Vec<(usize, f64)>,
}

impl<'a> Evaluator<'a> {
    fn new(problem: &'a Vrpsd, params: &Automata) -> Self {
        let backward = params.backward_moves;
        match params.local_search {
            LocalSearch::OrOpt => Self::OrOpt(Box::new(OrOpt::new(problem, params.acceptance, backward))),
            other => Self::SingleEvaluation(Box::new(SingleEvaluation {
                or_opt_tsp: (other == LocalSearch::OrOptTsp).then(|| OrOptTsp::new(problem, backward)),
                route: Route::new(problem),
                costs: Memo::new(),
                labels: Vec::new(),
            })),
        }
    }

    /// The cost of `stops` after its improvement, if that is at most `cutoff`.
    fn cost_within(&mut self, stops: &mut [usize], cutoff: f64, search: &mut Search) -> Option<f64> {
        let cost = match self {
            Self::OrOpt(or_opt) => or_opt.improve(stops, search),
            Self::SingleEvaluation(single) => single.cost_unless_above(stops, cutoff, search)?,
        };
        (cost <= cutoff).then_some(cost)
    }
}

impl SingleEvaluation<'_> {
    /// `None` if a bound puts the cost above `cutoff`. That is never below the best cost, so no
    /// new best tour is missed.
    fn cost_unless_above(&mut self, stops: &mut [usize], cutoff: f64, search: &mut Search) -> Option<f64> {
        if let Some(or_opt_tsp) = &mut self.or_opt_tsp {
            or_opt_tsp.shorten(stops, search);
        }
        search.charge_evaluation();
        let problem = self.route.recursion.problem;
        let is_new = stops != self.route.stops;
        if is_new && bounds::lower_bound_exceeds(problem, stops, cutoff + problem.tolerance, &mut self.labels)
        {
            return None;
        }
        let cost = self.costs.get_or_compute(stops, search, |_| self.route.set_tour(stops));
        search.offer(stops, cost);
        Some(cost)
    }
}
