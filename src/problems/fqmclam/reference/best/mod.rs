//! The heuristic `best`: repeated simulated annealing runs of doubling length. On a small instance they
//! alternate with branch and price, which can prove the incumbent optimal.

mod annealing;
mod moves;
mod state;

pub(super) use annealing::Annealer;

use super::exact::{self, BranchAndPrice};
use crate::{
    Algorithm, Limits, Outcome, Result, Run, parameters,
    problems::fqmclam::{Fqmclam, Plan},
};

/// The moves of the first cooling, for each node and service. Each later one is twice as long.
const FIRST_COOLING: f64 = 20_000.0;
/// Up to this many nodes times services, branch and price gets as much work as annealing does.
const MAX_EXACT_SIZE: usize = 100;

parameters! {
    pub struct Best {
        /// The work when there is no time limit: 10 million moves, or 2000 for each node and service if that is more.
        moves: Option<u64> = None => Limits::at_least(1.0),
    }
}

impl Algorithm for Best {
    type Problem = Fqmclam;
    const NAME: &'static str = "best";
    const ABOUT: &'static str = "annealing with ejection chains and, on small instances, branch and price";

    fn run(&self, problem: &Fqmclam, run: &mut Run) -> Result<Outcome<Plan>> {
        let size = problem.nodes() * problem.services.len();
        let budget = match run.time_limit() {
            Some(_) => f64::INFINITY,
            None => self.moves.map_or(f64::max(1e7, 2000.0 * size as f64), |moves| moves as f64),
        };
        let mut annealer = Annealer::new(problem, run);
        let mut tree = (size <= MAX_EXACT_SIZE && BranchAndPrice::check(problem).is_ok())
            .then(|| BranchAndPrice::new(problem, annealer.incumbent.clone(), annealer.bound));
        let mut moves = FIRST_COOLING * size as f64;
        while run.work() < budget && !annealer.is_proven() && !run.out_of_time() {
            let left = budget - run.work();
            // If the remaining work is too little for another cooling after this one, this one uses all of
            // it.
            annealer.cool(if left < 2.0 * moves { left } else { moves }, run.time_left(), run);
            if let Some(tree) = &mut tree {
                tree.update_incumbent(annealer.incumbent.clone(), run);
                let turn = budget.min(run.work() + moves);
                while tree.explore(turn, run) {}
                (annealer.incumbent, annealer.incumbent_value, annealer.bound) =
                    (tree.incumbent.clone(), tree.incumbent_value, tree.bound());
            }
            moves *= 2.0;
        }
        Ok(exact::outcome(problem, annealer.incumbent, annealer.bound))
    }
}
