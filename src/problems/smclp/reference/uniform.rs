//! Sample average approximation with the same number of draws for every edge. It is the simplest baseline.

use crate::{
    Algorithm, Limits, Outcome, Result, Run, parameters,
    problems::smclp::{Sampler, Smclp},
};

parameters! {
    /// Draws every edge equally often, then solves the problem as if the sample means were true.
    pub struct Uniform {
        /// How often to draw each edge.
        samples_per_edge: u64 = 20 => Limits::at_least(1.0).at_most(1e9),
    }
}

impl Algorithm for Uniform {
    type Problem = Smclp;
    const NAME: &str = "uniform";
    const ABOUT: &str = "draw every edge equally often, then solve exactly on the sample means";

    fn run(&self, problem: &Smclp, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        Ok(Outcome::new(self.learn(&mut problem.sampler(run))))
    }
}

impl Uniform {
    fn learn(&self, sampler: &mut Sampler) -> Vec<usize> {
        for edge in 0..sampler.graph().edges.len() {
            let count = if sampler.run().out_of_time() { 1 } else { self.samples_per_edge };
            sampler.draw_many(edge, count);
        }
        sampler.best_placement()
    }
}
