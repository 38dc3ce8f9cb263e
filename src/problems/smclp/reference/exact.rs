//! The exact solver, which is given the true mean lengths.

use super::{DEFAULT_STEPS, max_coverage::Budget};
use crate::{
    Algorithm, Limits, Outcome, Result, Run, parameters,
    problems::smclp::{Smclp, objective::reach::Reach},
};

parameters! {
    /// Branch and bound on the expected lengths.
    pub struct Exact {
        /// Without a time limit, stop after this many steps with the best placement so far and a bound.
        max_steps: u64 = DEFAULT_STEPS => Limits::at_least(1.0),
    }
}

impl Algorithm for Exact {
    type Problem = Smclp;
    const NAME: &str = "exact";
    const ABOUT: &str = "branch and bound with Lagrangian bounds, given the true means; it draws nothing";

    fn run(&self, problem: &Smclp, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let out_of_time = || run.out_of_time();
        let mut budget =
            Budget::new(if run.time_limit().is_some() { u64::MAX } else { self.max_steps }, &out_of_time);
        let best = Reach::new(&problem.graph).optimise(&problem.true_means, &mut budget);
        let Budget { steps, branches, .. } = budget;
        run.count("steps", steps as f64);
        run.count("branches", branches as f64);
        let (bound, proven) = (problem.graph.weight(best.bound), best.is_proven());
        Ok(Outcome::new(best.sets).with_bound(bound).proven(proven))
    }
}
