//! The reference solver.

mod anneal;
mod layout;
mod moves;

pub(super) use anneal::Annealer;

use super::exact::{self, Tree};
use crate::{
    Algorithm, Limits, Outcome, Result, Run, parameters,
    problems::fqmclam::{Fqmclam, Plan},
};

/// The moves of the first cooling, for each node and service. Each later one is twice as long.
const FIRST_COOLING: f64 = 20_000.0;
/// Up to this many nodes times services, branch and price gets as much work as annealing does.
const PROVABLE: usize = 100;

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
        let mut tree = (size <= PROVABLE && Tree::check(problem).is_ok())
            .then(|| Tree::new(problem, annealer.best.clone(), annealer.bound));
        let mut moves = FIRST_COOLING * size as f64;
        while run.work() < budget && !annealer.is_proven() && !run.out_of_time() {
            let left = budget - run.work();
            // What is too short for the next cooling goes to this one.
            annealer.cool(if left < 2.0 * moves { left } else { moves }, run.time_left(), run);
            if let Some(tree) = &mut tree {
                tree.offer(annealer.best.clone(), run);
                let turn = budget.min(run.work() + moves);
                while tree.explore(turn, run) {}
                (annealer.best, annealer.record, annealer.bound) =
                    (tree.best.clone(), tree.record, tree.bound());
            }
            moves *= 2.0;
        }
        Ok(exact::outcome(problem, annealer.best, annealer.bound))
    }
}
