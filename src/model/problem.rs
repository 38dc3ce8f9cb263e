//! What the harness needs from a problem: load an instance, and check and score a solution.

use std::borrow::Cow;

use serde_json::Value as Json;

use crate::{Drawing, Error, Parameters, Provenance, Result, Run, Sense, Source, Table, Text, Value};

/// An optimisation problem. A value of the type is one instance under one choice of settings.
///
/// Only the first four methods are required; the others add bundled instances, plots, tables and
/// support for external programs.
pub trait Problem: Sized + Send + Sync + 'static {
    /// The name in specs and on the command line.
    const NAME: &'static str;
    /// One line for `repro list`.
    const ABOUT: &'static str;
    /// Which direction is better.
    const SENSE: Sense;
    /// What the objective measures, as an axis label.
    const OBJECTIVE: &'static str = "objective";
    /// What [`Run::spend`] counts, as an axis label.
    const WORK: &'static str = "evaluations";
    /// Extensions to try when an instance is sought by name.
    const EXTENSIONS: &'static [&'static str] = &[];
    /// Names (or patterns) that [`Problem::named`] knows, each with one line for `repro list`.
    const INSTANCES: &'static [(&'static str, &'static str)] = &[];

    /// What `settings:` and `--set` can change about an instance.
    type Settings: Parameters;
    /// A solution as algorithms handle it, typically positions counted from 0.
    type Solution;

    /// Reads a file or folder. Read everything through `source`, which hashes it for the journal.
    fn load(source: &Source, settings: &Self::Settings) -> Result<Self>;

    /// Checks and scores any solution that [`Problem::decode`] or an algorithm can produce.
    fn evaluate(&self, solution: &Self::Solution) -> Evaluation;

    /// The solution as users see it, in the instance's own ids.
    fn encode(&self, solution: &Self::Solution) -> Json;

    /// The inverse of [`Problem::encode`].
    fn decode(&self, json: &Json) -> Result<Self::Solution>;

    /// A bundled or generated instance, or `None` if `name` is neither. `data` is the problem's
    /// folder of bundled data.
    fn named(_name: &str, _data: &Source, _settings: &Self::Settings) -> Option<Result<Self>> {
        None
    }

    /// Reads a solution file that is not JSON, or returns `None` if there is no such format.
    fn read_solution(&self, _text: &Text) -> Option<Result<Self::Solution>> {
        None
    }

    /// The solution as `solve --csv` writes it, or `None` for a row for each id of [`Problem::encode`].
    #[doc(hidden)]
    fn solution_table(&self, _solution: &Self::Solution) -> Option<Table> {
        None
    }

    /// What the instance uses for settings that may be left out, for `solve` and `eval` to show.
    #[doc(hidden)]
    fn implied_settings(&self) -> Vec<(&'static str, Value)> {
        Vec::new()
    }

    /// Whether this instance is the real thing or stands in for one.
    fn provenance(&self) -> Provenance {
        Provenance::original()
    }

    /// The best objective known for this instance, to measure gaps against.
    fn known(&self) -> Option<Known> {
        None
    }

    /// Sizes, bounds and the like: the columns of a spec's `instances` table.
    fn facts(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    /// The instance as tables, which a spec reads as `instances.NAME`.
    fn tables(&self) -> Vec<(&'static str, Table)> {
        Vec::new()
    }

    /// Tables that `solve` and `eval` print about a solution, and a spec reads as `solutions.NAME`.
    fn explain(&self, _solution: &Self::Solution) -> Vec<(&'static str, Table)> {
        Vec::new()
    }

    /// A picture of the instance and, if given, a solution: one drawing per panel.
    fn draw(&self, _solution: Option<&Self::Solution>) -> Result<Vec<Drawing>> {
        Err(Error::input(format!("`{}` instances cannot be drawn", Self::NAME)))
    }

    /// The instance as an external program receives it. Leave out what a solver must not know.
    fn describe(&self) -> Result<Json> {
        Err(Error::input(format!("`{}` does not support external programs", Self::NAME)))
    }

    /// Whether an external program may have solutions scored during its run. Return `false` if a
    /// score would reveal what the program is meant to learn through [`Problem::answer`].
    fn scores_on_request(&self) -> bool {
        true
    }

    /// Answers an external program's query, such as a request for samples, and counts its cost in `run`.
    fn answer(&self, _query: &Json, _run: &mut Run) -> Result<Json> {
        Err(Error::input(format!("`{}` answers no queries", Self::NAME)))
    }

    /// The work that one evaluation costs, in the unit of [`Problem::WORK`].
    fn evaluation_work(&self) -> f64 {
        1.0
    }
}

/// A problem's judgement of one solution.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The objective value, or NaN if the solution is too broken to have one.
    pub objective: f64,
    /// Every constraint that the solution breaks; empty if it is feasible.
    pub violations: Vec<String>,
    pub(crate) measures: Vec<(Cow<'static, str>, f64)>,
}

impl Evaluation {
    /// A feasible solution with this objective.
    pub fn new(objective: f64) -> Self {
        Self { objective, violations: Vec::new(), measures: Vec::new() }
    }

    /// Adds broken constraints, each in words for the user.
    #[must_use]
    pub fn violating(mut self, violations: impl IntoIterator<Item = String>) -> Self {
        self.violations.extend(violations);
        self
    }

    /// Adds a further number about the solution, which becomes a column of `runs.csv`.
    #[must_use]
    pub fn measure(mut self, name: impl Into<Cow<'static, str>>, value: f64) -> Self {
        self.measures.push((name.into(), value));
        self
    }

    /// Whether no constraint is broken.
    pub fn is_feasible(&self) -> bool {
        self.violations.is_empty()
    }
}

/// The best objective known for an instance.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Known {
    /// The objective value.
    pub objective: f64,
    /// Whether it is proven optimal, so that a better one must be an error.
    pub proven: bool,
}

impl Known {
    /// A proven optimum.
    pub fn optimum(objective: f64) -> Self {
        Self { objective, proven: true }
    }

    /// The best value found so far.
    pub fn best_found(objective: f64) -> Self {
        Self { objective, proven: false }
    }
}
