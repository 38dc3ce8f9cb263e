//! Chvatal's greedy heuristic (1979, recalled), a textbook baseline that is not in the paper.
//!
//! It repeatedly takes the column j with the least f_j / k_j, where f_j is its cost and k_j is the number of
//! uncovered rows that it covers.

use crate::{
    Algorithm, Outcome, Result, Run, parameters,
    problems::setcover::{Cover, SetCover, paper::greedy},
};

parameters! {
    pub struct Chvatal {
        /// Drop redundant columns from the answer, the dearest first.
        prune: bool = false,
    }
}

impl Algorithm for Chvatal {
    type Problem = SetCover;
    const NAME: &'static str = "chvatal";
    const ABOUT: &'static str = "Chvatal's greedy: the least cost per newly covered row";

    fn run(&self, problem: &SetCover, run: &mut Run) -> Result<Outcome<Cover>> {
        let picks = greedy::chvatal(&problem.matrix, run);
        Ok(problem.outcome(picks, self.prune, run))
    }
}
