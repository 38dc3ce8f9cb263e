//! Chvatal's greedy, the textbook baseline. It is not in the paper.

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
        let picks = greedy::cheapest_per_row(&problem.matrix, run);
        Ok(problem.answer_with(picks, self.prune, run))
    }
}
