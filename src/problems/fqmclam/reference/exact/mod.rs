//! The exact solver, which replaces the paper's Lingo runs: branch and price, or a compact MILP.

mod branch_and_price;
mod branching;
mod column;
mod compact;
mod pricing;
mod simplex;

pub(super) use branch_and_price::BranchAndPrice;

use super::best::Annealer;
use crate::{
    Algorithm, Error, Limits, Outcome, Result, Run, choice, milp, parameters,
    problems::fqmclam::{Fqmclam, Plan, objective},
};

choice! {
    /// How the optimum is sought.
    pub enum Method {
        Auto = "auto",
        Compact = "compact",
        BranchAndPrice = "branch_and_price",
    }
}

parameters! {
    pub struct Exact {
        /// The compact MILP, or branch and price; auto takes the latter if the solver is built in and the instance is small.
        method: Method = Method::Auto,
        /// What solves the compact MILP.
        solver: milp::Solver = milp::Solver::Builtin,
        /// Also write the compact MILP to this file, in the LP format.
        lp_file: Option<String> = None,
        /// Stop after this many branch-and-bound nodes, with a value and a bound.
        node_limit: Option<u64> = None,
        /// Annealing moves, for each node and service, that find the first solution.
        start_moves: u64 = 10_000 => Limits::at_least(0.0),
    }
}

impl Exact {
    fn prices_columns(&self, problem: &Fqmclam) -> bool {
        match self.method {
            Method::Auto => self.solver == milp::Solver::Builtin && BranchAndPrice::check(problem).is_ok(),
            Method::Compact => false,
            Method::BranchAndPrice => true,
        }
    }
}

impl Algorithm for Exact {
    type Problem = Fqmclam;
    const NAME: &'static str = "exact";
    const ABOUT: &'static str =
        "a proven optimum, or a value and a bound: branch and price, or a compact MILP";

    fn check(&self, problem: &Fqmclam) -> Result<()> {
        if self.lp_file.is_some() || !self.prices_columns(problem) {
            compact::check(problem)?;
        }
        match self.method {
            Method::BranchAndPrice if self.solver != milp::Solver::Builtin => {
                Err(Error::input("`method=branch_and_price` is built in, and takes no other `solver`"))
            }
            Method::BranchAndPrice => BranchAndPrice::check(problem),
            _ => Ok(()),
        }
    }

    fn run(&self, problem: &Fqmclam, run: &mut Run) -> Result<Outcome<Plan>> {
        if let Some(path) = &self.lp_file {
            milp::write(&compact::Compact::of(problem).model, path)?;
        }
        let mut annealer = Annealer::new(problem, run);
        let moves = self.start_moves as f64 * (problem.nodes() * problem.services.len()) as f64;
        annealer.cool(moves, run.time_left().map(|left| left / 3), run);
        let is_settled = annealer.is_proven() && self.solver == milp::Solver::Builtin;
        let (plan, bound, nodes) = if is_settled || run.out_of_time() {
            (annealer.incumbent, annealer.bound, 0)
        } else if self.prices_columns(problem) {
            let mut tree = BranchAndPrice::new(problem, annealer.incumbent, annealer.bound);
            while tree.nodes < self.node_limit.unwrap_or(u64::MAX) && tree.explore(f64::INFINITY, run) {}
            let bound = tree.bound();
            (tree.incumbent, bound, tree.nodes)
        } else {
            let (plan, answer) =
                compact::solve(problem, annealer.incumbent, self.solver, self.node_limit, run)?;
            (
                plan,
                answer
                    .bound
                    .map_or(annealer.bound, |bound| objective::tighten(problem, bound).min(annealer.bound)),
                answer.nodes,
            )
        };
        run.count("search_nodes", nodes as f64);
        Ok(outcome(problem, plan, bound))
    }
}

/// The outcome of a plan and a bound. The plan is proven optimal if the gap is closed.
pub(super) fn outcome(problem: &Fqmclam, plan: Plan, bound: f64) -> Outcome<Plan> {
    let value = objective::total(problem, &plan);
    let proven = objective::gap_is_closed(value, bound);
    Outcome::new(plan).with_bound(if proven { value } else { bound }).proven(proven)
}
