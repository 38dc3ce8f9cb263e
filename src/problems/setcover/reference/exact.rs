//! The exact solver. A short run of `best` gives each part an incumbent, and reduced-cost fixing removes
//! most columns. A part that is not proven by then goes to a mixed-integer solver.

use super::{
    Searches,
    integer_program::{branch_and_bound, program},
};
use crate::{
    Algorithm, Outcome, Result, Run, Table,
    milp::{self, Solver},
    parameters,
    problems::setcover::{Cover, SetCover},
};

/// The limits of the opening search, as in `best`.
const PATIENCE: f64 = 300.0;
const BUDGET: f64 = 5e8;

parameters! {
    pub struct Exact {
        /// What solves the integer programs.
        solver: Solver = Solver::Builtin,
        /// Also write the whole instance to this file, in the CPLEX LP format.
        lp_file: Option<String> = None,
        /// Stop after this many branch-and-bound nodes in each component, with a cover and a bound.
        node_limit: Option<u64> = None,
        /// Keep the cost of each connected component, as the table `runs.components`.
        by_component: bool = false,
    }
}

impl Algorithm for Exact {
    type Problem = SetCover;
    const NAME: &'static str = "exact";
    const ABOUT: &'static str =
        "The optimum: reductions and Lagrangian fixing, then branch and bound on each component";

    fn run(&self, problem: &SetCover, run: &mut Run) -> Result<Outcome<Cover>> {
        if let Some(path) = &self.lp_file {
            milp::write(&program(&problem.matrix, problem.matrix.units.per_cost).0, path)?;
        }
        let mut searches = Searches::new(problem, run);
        searches.improve(PATIENCE, BUDGET, run);
        // The smallest first, so that one hard part cannot use up the time of the easy ones.
        searches.parts.sort_by_key(|search| search.part.matrix.nonzeros());
        run.count("nodes", 0.0);
        for search in &mut searches.parts {
            if !search.is_proven() && !run.out_of_time() {
                branch_and_bound(search, self.solver, self.node_limit, run)?;
            }
        }
        let outcome = searches.finish(run);
        if self.by_component {
            run.detail("components", costs_by_component(problem, &outcome.solution));
        }
        Ok(outcome)
    }
}

/// What `cover` spends in each component of the matrix.
fn costs_by_component(problem: &SetCover, cover: &Cover) -> Table {
    let matrix = &problem.matrix;
    let mut spent = vec![0.0; matrix.columns()];
    cover.columns.iter().for_each(|&column| spent[column] = matrix.costs[column]);
    let mut table = Table::new(["first_row", "rows", "cost"]);
    for component in matrix.components() {
        let cost = matrix.units.to_cost(component.columns.iter().map(|&column| spent[column as usize]).sum());
        table.push([problem.id(component.rows[0]), component.rows.len().into(), cost.into()]);
    }
    table
}
