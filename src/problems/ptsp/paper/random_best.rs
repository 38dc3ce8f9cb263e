//! The Random Best baseline.

use super::cutoff::CutoffEvaluator;
use crate::{
    Algorithm, Limits, Outcome, Result, Run, parameters,
    problems::ptsp::{Ptsp, instance::shuffle},
};

parameters! {
    /// Keeps the best of many uniformly random tours.
    pub struct RandomBest {
        /// How many tours to draw. The paper gives no number; this is the cap of `dla`.
        max_tours: u64 = 10_000 => Limits::at_least(1.0),
    }
}

impl Algorithm for RandomBest {
    type Problem = Ptsp;
    const NAME: &'static str = "random-best";
    const ABOUT: &'static str = "The paper's second baseline: the best of many random tours";

    fn run(&self, problem: &Ptsp, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let mut evaluator = CutoffEvaluator::new(problem);
        let mut tour: Vec<usize> = (0..problem.cities()).collect();
        let (mut best, mut best_length) = (tour.clone(), f64::INFINITY);
        for _ in 0..self.max_tours {
            shuffle(&mut tour, &mut run.rng);
            run.spend(1.0);
            if let Some(length) = evaluator.length_within(&tour, best_length) {
                best.clone_from(&tour);
                best_length = length;
                run.improved(length);
            }
            if run.out_of_time() {
                break;
            }
        }
        Ok(Outcome::new(best))
    }
}
