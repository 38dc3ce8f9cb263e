//! The reference solvers, `best` and `exact`. Both reduce the instance, split it into independent
//! parts, and search each part between a Lagrangian bound and a cover.

mod best;
mod branch;
mod chvatal;
mod dive;
mod exact;
mod lagrange;
mod presolve;
mod primal_dual;
mod search;
mod weighting;

pub use best::Best;
pub use chvatal::Chvatal;
pub use exact::Exact;
use search::Search;

use super::{Cover, SetCover};
use crate::{Outcome, Run};

/// The state of the whole instance: a search for each part.
struct Searches<'a> {
    problem: &'a SetCover,
    forced: Vec<u32>,
    parts: Vec<Search>,
}

impl<'a> Searches<'a> {
    fn new(problem: &'a SetCover, run: &mut Run) -> Self {
        let presolved = presolve::presolve(&problem.matrix, run);
        let parts = presolved.parts.into_iter().map(|part| Search::new(part, run)).collect();
        let searches = Self { problem, forced: presolved.forced, parts };
        searches.report(run);
        searches
    }

    /// Gives the open parts a round each, in turn, until all are proven or stale or the `budget` of work is spent.
    fn improve(&mut self, patience: f64, budget: f64, run: &mut Run) {
        let mut open: Vec<usize> = (0..self.parts.len()).collect();
        while !open.is_empty() {
            open.retain(|&part| !self.parts[part].is_proven() && !self.parts[part].is_stale(patience));
            for &part in &open {
                if run.work() >= budget || run.out_of_time() {
                    return self.report(run);
                }
                self.parts[part].round(run);
            }
            self.report(run);
        }
    }

    /// The forced columns' cost plus an amount for each part.
    fn total(&self, amount: impl Fn(&Search) -> f64) -> f64 {
        let matrix = &self.problem.matrix;
        matrix.units.to_cost(matrix.cost_of(&self.forced) + self.parts.iter().map(amount).sum::<f64>())
    }

    fn report(&self, run: &mut Run) {
        run.improved(self.total(|search| search.cost));
    }

    fn finish(self, run: &mut Run) -> Outcome<Cover> {
        let bound = self.total(|search| if search.is_proven() { search.cost } else { search.bound });
        let is_proven = self.parts.iter().all(Search::is_proven);
        let mut columns = self.forced;
        columns.extend(self.parts.iter().flat_map(|search| search.part.in_origin(&search.cover)));
        // Free columns were all forced, needed or not.
        self.problem.answer_with(columns, true, run).with_bound(bound).proven(is_proven)
    }
}
