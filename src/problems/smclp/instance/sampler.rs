//! The sampler, through which an algorithm observes edge lengths.

use serde_json::{Value as Json, json};

use super::{Smclp, graph::Graph};
use crate::{
    Error, Result, Run,
    problems::smclp::{
        objective::reach::Reach,
        reference::{DEFAULT_STEPS, max_coverage::Budget},
    },
};

/// The most draws in one answer to an external program.
const MAX_DRAWS_PER_QUERY: u64 = 100_000;

/// Draws edge lengths, and charges each draw to the run: as work, and to the counter `samples`.
///
/// Edges are positions in [`Smclp::edges`]; any other position panics.
pub struct Sampler<'a> {
    problem: &'a Smclp,
    run: &'a mut Run,
    draws: Vec<u64>,
    sums: Vec<f64>,
}

impl<'a> Sampler<'a> {
    pub(super) fn new(problem: &'a Smclp, run: &'a mut Run) -> Self {
        let edges = problem.true_lengths.len();
        Self { problem, run, draws: vec![0; edges], sums: vec![0.0; edges] }
    }

    /// One independent draw of an edge's length.
    #[inline]
    pub fn draw(&mut self, edge: usize) -> f64 {
        let length = self.problem.true_lengths[edge].draw(&mut self.run.rng);
        self.add_draws(edge, 1, length);
        length
    }

    /// Draws an edge `count` times, for [`Sampler::mean`]. Even billions of draws take only microseconds.
    pub fn draw_many(&mut self, edge: usize, count: u64) {
        let sum = self.problem.true_lengths[edge].sum_of_draws(count, &mut self.run.rng);
        self.add_draws(edge, count, sum);
    }

    /// How often an edge has been drawn.
    pub fn draws(&self, edge: usize) -> u64 {
        self.draws[edge]
    }

    /// The mean of an edge's draws; infinite before the first.
    #[inline]
    pub fn mean(&self, edge: usize) -> f64 {
        if self.draws[edge] == 0 { f64::INFINITY } else { self.sums[edge] / self.draws[edge] as f64 }
    }

    /// The placement that is optimal if each edge's length is its [`Sampler::mean`]; or, on a graph
    /// too hard for the run's time limit or a fixed work budget, the best one found.
    pub fn best_placement(&self) -> Vec<usize> {
        let means: Vec<f64> = (0..self.draws.len()).map(|edge| self.mean(edge)).collect();
        let steps = if self.run.time_limit().is_some() { u64::MAX } else { DEFAULT_STEPS };
        Reach::new(self.graph()).optimise(&means, &mut Budget::new(steps, &|| self.run.out_of_time())).sets
    }

    /// The run, for its random stream, clock and counters.
    #[inline]
    pub fn run(&mut self) -> &mut Run {
        self.run
    }

    pub(in crate::problems::smclp) fn graph(&self) -> &'a Graph {
        &self.problem.graph
    }

    #[inline]
    fn add_draws(&mut self, edge: usize, count: u64, sum: f64) {
        self.draws[edge] += count;
        self.sums[edge] += sum;
        self.run.spend(count as f64);
    }
}

impl Drop for Sampler<'_> {
    fn drop(&mut self) {
        self.problem.count_draws(self.draws.iter().copied().enumerate(), self.run);
    }
}

impl Smclp {
    /// Answers an external program's query `{"edge": ID, "count": N}` with N draws of that edge.
    pub(in crate::problems::smclp) fn answer_query(&self, query: &Json, run: &mut Run) -> Result<Json> {
        let has_known_keys =
            query.as_object().is_some_and(|map| map.keys().all(|key| key == "edge" || key == "count"));
        let edge = query.get("edge").filter(|_| has_known_keys);
        let edge = edge.ok_or_else(|| Error::input(r#"a query has the form {"edge": ID, "count": N}"#))?;
        let edge =
            self.graph.edge_ids.decode_one(edge, "edge").map_err(|error| Error::input(error.to_string()))?;
        let count = query
            .get("count")
            .map_or(Some(1), Json::as_u64)
            .filter(|count| (1..=MAX_DRAWS_PER_QUERY).contains(count));
        let count = count.ok_or_else(|| {
            Error::input(format!("`count` must be a whole number from 1 to {MAX_DRAWS_PER_QUERY}"))
        })?;

        run.spend(count as f64);
        self.count_draws(std::iter::once((edge, count)), run);
        Ok(
            json!({"lengths": (0..count).map(|_| self.true_lengths[edge].draw(&mut run.rng)).collect::<Json>()}),
        )
    }

    /// Adds (edge, number of draws) pairs to the run's counters.
    fn count_draws(&self, draws: impl Iterator<Item = (usize, u64)> + Clone, run: &mut Run) {
        run.count("samples", draws.clone().fold(0.0, |sum, (_, count)| sum + count as f64));
        if let Some(optimum) = self.optimum() {
            let on_optimum = draws.filter(|&(edge, _)| optimum.has_edge[edge]);
            run.count("optimal_edge_samples", on_optimum.fold(0.0, |sum, (_, count)| sum + count as f64));
        }
    }
}
