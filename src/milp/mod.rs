//! Mixed-integer programs: one small model type, solved in process or by `cbc` or `highs`.

mod builtin;
mod child;
mod external;
mod lp_file;
mod model;
#[cfg(test)]
mod tests;

use std::{path::Path, time::Duration};

pub(crate) use model::{Model, Relation, Variable};

use crate::{Error, Result, Sense, choice};

/// What the built-in algorithms call their choice of a [`Solver`], and the file for [`write`].
/// The runner needs both: the first decides a run's result, and the second is an effect of the run.
pub(crate) const SOLVER_PARAMETER: &str = "solver";
pub(crate) const FILE_PARAMETER: &str = "lp_file";

choice! {
    /// What solves a mixed-integer program.
    pub(crate) enum Solver {
        /// microlp, in this process.
        Builtin = "builtin",
        /// The `cbc` program on the `PATH`.
        Cbc = "cbc",
        /// The `highs` program on the `PATH`.
        Highs = "highs",
    }
}

impl Solver {
    /// The name of its program and the version that this reports. `None` for the built-in solver.
    pub fn program(self) -> Option<(&'static str, &'static str)> {
        Some((self.name(), external::version(self.external()?)))
    }

    fn external(self) -> Option<&'static external::Program> {
        match self {
            Self::Builtin => None,
            Self::Cbc => Some(&external::CBC),
            Self::Highs => Some(&external::HIGHS),
        }
    }
}

/// Tells a solve when to stop.
pub(crate) trait Clock {
    /// What remains of the time limit, if there is one.
    fn time_left(&self) -> Option<Duration>;
    /// Whether time is up or the user has interrupted.
    fn out_of_time(&self) -> bool;
}

/// How to solve a model.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Options<'a> {
    pub solver: Solver,
    /// Branch-and-bound nodes after which to stop.
    pub node_limit: Option<u64>,
    /// The variables that are 1 in a feasible solution to start from; other binaries are 0.
    pub start: Option<&'a [Variable]>,
}

/// What a solve found and proved.
#[derive(Debug, Clone, Default)]
pub(crate) struct Answer {
    /// `None` if it stopped before it had a solution. A start is not always handed back.
    pub solution: Option<Values>,
    /// A value that no solution can beat.
    pub bound: Option<f64>,
    /// Never true of a solve that was stopped.
    pub optimal: bool,
    pub nodes: u64,
}

/// A value for each variable of a model.
#[derive(Debug, Clone)]
pub(crate) struct Values(Vec<f64>);

impl Values {
    pub fn is_one(&self, variable: Variable) -> bool {
        self.0[variable.0] > 0.5
    }
}

/// Solves `model` until it is proven, a limit is reached or the user interrupts. An infeasible
/// model is an error.
pub(crate) fn solve(model: &Model, options: &Options, clock: &dyn Clock) -> Result<Answer> {
    match options.solver.external() {
        Some(program) => external::solve(program, model, options, clock),
        None => builtin::solve(model, options, clock),
    }
}

/// Writes `model` in the CPLEX LP format.
pub(crate) fn write(model: &Model, path: &str) -> Result<()> {
    // A spec can set the path, and must not be able to overwrite just any file.
    if !path.to_lowercase().ends_with(".lp") {
        return Err(Error::input(format!("`lp_file` must end in .lp, and `{path}` does not")));
    }
    lp_file::save(model, model.sense, Path::new(path))
}

/// The factor that turns an objective of one sense into an objective of the other.
fn sign(from: Sense, to: Sense) -> f64 {
    if from == to { 1.0 } else { -1.0 }
}
