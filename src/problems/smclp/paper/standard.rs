//! Standard sampling, the paper's baseline. Each edge is drawn until
//!
//! ```text
//! P(|sample mean - mean| < delta) >= confidence,
//! ```
//!
//! and the problem is then solved exactly on the sample means. The paper gives no procedure. Each of our
//! readings uses a true property of the edge: its variance, its range or its mean.

use statrs::function::erf::erfc_inv;

use crate::{
    Algorithm, Basis, Error, Limits, Outcome, Provenance, Result, Run, Table, choice, parameters,
    problems::smclp::{Sampler, Smclp, instance::length::Length},
};

/// The most draws of one edge; counts above it would not be exact.
const MAX_DRAWS: f64 = 1e15;

choice! {
    /// How the number of draws n follows from delta and the risk eps = 1 - confidence.
    pub enum Rule {
        /// The normal approximation: z^2 variance / delta^2, with z two-sided.
        Clt = "clt",
        /// Chebyshev's inequality: variance / (eps delta^2).
        Chebyshev = "chebyshev",
        /// Hoeffding's inequality: range^2 ln(2 / eps) / (2 delta^2).
        Hoeffding = "hoeffding",
        /// The first n at which the sample mean is within delta. It ignores the confidence.
        FirstHit = "first_hit",
    }
}

parameters! {
    /// Standard sampling.
    pub struct Standard {
        /// How the number of draws of an edge is chosen.
        rule: Rule = Rule::Clt,
        /// The error allowed in each edge's mean.
        delta: f64 = 0.001 => Limits::above(0.0),
        /// Whether delta is a fraction of the edge's mean.
        relative: bool = false,
        /// The probability with which the error is to be below delta.
        confidence: f64 = 0.99 => Limits::above(0.0).below(1.0),
        /// The number of edges that share the risk, 1 - confidence.
        split: usize = 1 => Limits::at_least(1.0),
        /// Where `first_hit` gives up on an edge.
        max_draws: u64 = 1000 => Limits::at_least(1.0),
    }
}

impl Algorithm for Standard {
    type Problem = Smclp;
    const NAME: &str = "standard";
    const ABOUT: &str = "the paper's baseline: estimate every mean to within delta, then solve exactly";

    fn check(&self, problem: &Smclp) -> Result<()> {
        let too_many = |length| self.planned_draws(length).is_some_and(|draws| draws > MAX_DRAWS);
        match problem.true_lengths.iter().position(too_many) {
            Some(edge) => Err(Error::input(format!(
                "edge {} would need more than {MAX_DRAWS:e} draws; raise `delta`",
                problem.graph.edge_ids[edge]
            ))),
            None => Ok(()),
        }
    }

    fn run(&self, problem: &Smclp, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let mut sampler = problem.sampler(run);
        let mut table = Table::new(["edge", "samples"]);
        for (edge, length) in problem.true_lengths.iter().enumerate() {
            match self.planned_draws(length) {
                _ if sampler.run().out_of_time() => sampler.draw_many(edge, 1),
                Some(draws) => sampler.draw_many(edge, draws as u64),
                None => self.draw_until_near(edge, length.mean(), &mut sampler),
            }
            table.push([(&problem.graph.edge_ids[edge]).into(), sampler.draws(edge).into()]);
        }
        sampler.run().detail("edges", table);
        Ok(Outcome::new(sampler.best_placement()))
    }

    fn provenance(&self) -> Provenance {
        Provenance::new(
            Basis::StandIn,
            "The paper gives no procedure for standard sampling; the rules are our readings.",
        )
    }
}

impl Standard {
    fn tolerance(&self, mean: f64) -> f64 {
        if self.relative { self.delta * mean } else { self.delta }
    }

    /// The number of draws, or `None` if it depends on the values drawn.
    fn planned_draws(&self, length: &Length) -> Option<f64> {
        let risk = (1.0 - self.confidence) / self.split as f64;
        let squared = |x: f64| x * x;
        let spread = match self.rule {
            Rule::Clt => 2.0 * squared(erfc_inv(risk)) * length.variance(),
            Rule::Chebyshev => length.variance() / risk,
            Rule::Hoeffding => squared(length.longest() - length.shortest()) * libm::log(2.0 / risk) / 2.0,
            Rule::FirstHit => return None,
        };
        // A quotient that is whole but for its rounding error must not be rounded up.
        Some((spread / squared(self.tolerance(length.mean())) * (1.0 - 1e-13)).ceil().max(1.0))
    }

    fn draw_until_near(&self, edge: usize, mean: f64, sampler: &mut Sampler) {
        // An error of exactly delta is not below it, however it is rounded.
        let tolerance = self.tolerance(mean) * (1.0 - 1e-9);
        for _ in 0..self.max_draws {
            sampler.draw(edge);
            if (sampler.mean(edge) - mean).abs() <= tolerance || sampler.run().out_of_time() {
                return;
            }
        }
    }
}
