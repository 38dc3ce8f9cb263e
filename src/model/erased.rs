//! Problems and algorithms with their types erased, so that the harness can hold any of them.

use std::{any::Any, borrow::Cow, mem::take};

use serde_json::Value as Json;

use crate::{
    Algorithm, Drawing, Error, Evaluation, Known, Problem, Provenance, Result, Run, Sense, Table, Text, Value,
};

/// Any [`Problem`] value, with solutions as JSON. The defaults are those of a declared problem.
pub(crate) trait Instance: Any + Send + Sync {
    fn score(&self, solution: &Json) -> Result<Evaluation>;
    /// Reads a solution file: a solution, the output of `solve --json`, or the problem's own format.
    fn parse_solution(&self, text: &Text) -> Result<Json>;
    fn describe(&self) -> Result<Json>;

    fn solution_table(&self, _solution: &Json) -> Result<Option<Table>> {
        Ok(None)
    }

    fn implied_settings(&self) -> Vec<(&'static str, Value)> {
        Vec::new()
    }

    fn provenance(&self) -> Provenance {
        Provenance::original()
    }

    fn known(&self) -> Option<Known> {
        None
    }

    fn facts(&self) -> Vec<(&'static str, f64)> {
        Vec::new()
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        Vec::new()
    }

    fn explain(&self, _solution: &Json) -> Result<Vec<(&'static str, Table)>> {
        Ok(Vec::new())
    }

    fn draw(&self, _solution: Option<&Json>) -> Result<Vec<Drawing>> {
        Err(Error::input("the instances of a declared problem cannot be drawn"))
    }

    fn scores_on_request(&self) -> bool {
        true
    }

    fn is_scored_by_a_program(&self) -> bool {
        false
    }

    fn answer(&self, _query: &Json, _run: &mut Run) -> Result<Json> {
        Err(Error::input("a declared problem answers no queries"))
    }

    fn evaluation_work(&self) -> f64 {
        1.0
    }
}

/// Wraps a problem, so that its methods and those of [`Instance`] never compete for a name.
pub(crate) struct Typed<P>(pub P);

impl<P: Problem> Instance for Typed<P> {
    fn score(&self, solution: &Json) -> Result<Evaluation> {
        Ok(self.0.evaluate(&self.0.decode(solution)?))
    }

    fn parse_solution(&self, text: &Text) -> Result<Json> {
        let looks_like_json = text.as_str().trim_start().starts_with(['{', '[']);
        if !looks_like_json && let Some(solution) = self.0.read_solution(text) {
            return Ok(self.0.encode(&solution?));
        }
        let other_formats = "this is neither JSON nor another kind of solution file that this problem reads";
        let mut json = text
            .json()
            .map_err(|error| if looks_like_json { error } else { error.context(other_formats) })?;
        Ok(json.get_mut("solution").map(Json::take).unwrap_or(json))
    }

    fn solution_table(&self, solution: &Json) -> Result<Option<Table>> {
        Ok(self.0.solution_table(&self.0.decode(solution)?))
    }

    fn implied_settings(&self) -> Vec<(&'static str, Value)> {
        self.0.implied_settings()
    }

    fn provenance(&self) -> Provenance {
        self.0.provenance()
    }

    fn known(&self) -> Option<Known> {
        self.0.known()
    }

    fn facts(&self) -> Vec<(&'static str, f64)> {
        self.0.facts()
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        self.0.tables()
    }

    fn explain(&self, solution: &Json) -> Result<Vec<(&'static str, Table)>> {
        Ok(self.0.explain(&self.0.decode(solution)?))
    }

    fn draw(&self, solution: Option<&Json>) -> Result<Vec<Drawing>> {
        self.0.draw(solution.map(|json| self.0.decode(json)).transpose()?.as_ref())
    }

    fn describe(&self) -> Result<Json> {
        self.0.describe()
    }

    fn scores_on_request(&self) -> bool {
        self.0.scores_on_request()
    }

    fn answer(&self, query: &Json, run: &mut Run) -> Result<Json> {
        self.0.answer(query, run)
    }

    fn evaluation_work(&self) -> f64 {
        self.0.evaluation_work()
    }
}

/// Anything that can do a run: an [`Algorithm`] with its parameters, or an external program.
pub(crate) trait Solver: Send + Sync {
    fn check(&self, instance: &dyn Instance) -> Result<()>;
    fn solve(&self, instance: &dyn Instance, run: &mut Run) -> Result<Answer>;

    fn provenance(&self) -> Provenance {
        Provenance::original()
    }

    /// Whether [`Run::rng`] is its only source of randomness. A program has sources of its own.
    fn draws_only_from_the_run(&self) -> bool {
        false
    }
}

/// A solver's solution with the problem's judgement of it.
pub(crate) struct Answer {
    pub solution: Json,
    pub evaluation: Evaluation,
    pub bound: Option<f64>,
    pub proven_optimal: Option<bool>,
}

impl<A: Algorithm> Solver for Typed<A> {
    fn draws_only_from_the_run(&self) -> bool {
        true
    }

    fn check(&self, instance: &dyn Instance) -> Result<()> {
        self.0.check(downcast(instance)?)
    }

    fn provenance(&self) -> Provenance {
        self.0.provenance()
    }

    fn solve(&self, instance: &dyn Instance, run: &mut Run) -> Result<Answer> {
        let problem: &A::Problem = downcast(instance)?;
        let outcome = self.0.run(problem, run)?;
        Ok(Answer {
            evaluation: problem.evaluate(&outcome.solution),
            solution: problem.encode(&outcome.solution),
            bound: outcome.bound,
            proven_optimal: outcome.proven_optimal,
        })
    }
}

fn downcast<P: Problem>(instance: &dyn Instance) -> Result<&P> {
    let typed = (instance as &dyn Any).downcast_ref::<Typed<P>>();
    typed.map(|typed| &typed.0).ok_or_else(|| name_clash(P::NAME))
}

pub(super) fn name_clash(problem: &str) -> Error {
    Error::failure(format!("two problems are named `{problem}`"))
}

/// A finished, scored run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solved {
    /// The solution, in the instance's own ids.
    pub solution: Json,
    /// The problem's judgement of it.
    pub evaluation: Evaluation,
    /// A value that no solution can beat, if the algorithm found one.
    pub bound: Option<f64>,
    /// Whether the solution is proven optimal, if the algorithm can tell.
    pub proven_optimal: Option<bool>,
    /// The work that the algorithm counted.
    pub work: f64,
    pub(crate) counters: Vec<(Cow<'static, str>, f64)>,
    pub(crate) curve: Vec<(f64, f64)>,
    pub(crate) progress: Vec<(f64, f64)>,
    pub(crate) details: Vec<(String, Table)>,
    pub(crate) deterministic: bool,
}

impl Solved {
    /// Does one run, and fails it if what the solver said of its solution is not true.
    pub(crate) fn by(
        solver: &dyn Solver,
        instance: &dyn Instance,
        sense: Sense,
        run: &mut Run,
    ) -> Result<Self> {
        let unused = run.rng.clone();
        let answer = solver.solve(instance, run)?;
        let deterministic = solver.draws_only_from_the_run() && run.rng == unused && !run.is_clocked();
        Ok(Self { deterministic, ..Self::of(answer, instance, sense, run)? })
    }

    /// As [`Solved::by`], for a run that already has its answer.
    pub(crate) fn of(answer: Answer, instance: &dyn Instance, sense: Sense, run: &mut Run) -> Result<Self> {
        if answer.evaluation.is_feasible() {
            audit(&answer, instance.known(), sense, run)?;
            run.improved(answer.evaluation.objective);
        }
        let mut counters = take(&mut run.counters);
        counters.retain(|(name, _)| answer.evaluation.measures.iter().all(|(measure, _)| measure != name));
        counters.extend(answer.evaluation.measures.iter().cloned());
        Ok(Self {
            solution: answer.solution,
            evaluation: answer.evaluation,
            bound: answer.bound,
            proven_optimal: answer.proven_optimal,
            work: run.work(),
            counters,
            curve: take(&mut run.curve),
            progress: take(&mut run.progress),
            details: take(&mut run.details),
            deterministic: false,
        })
    }

    /// When it first had its final objective. A later gain in the last digits is no improvement.
    pub(crate) fn seconds_to_best(&self) -> Option<f64> {
        let &(_, last) = self.progress.last()?;
        let is_final = |best: f64| (best - last).abs() <= 1e-9 * last.abs();
        self.progress.iter().find(|&&(_, best)| is_final(best)).map(|&(seconds, _)| seconds)
    }

    /// A counter of the algorithm, or a measure of the problem, by name.
    pub fn counter(&self, name: &str) -> Option<f64> {
        self.counters.iter().find(|(counter, _)| counter == name).map(|&(_, value)| value)
    }
}

/// Whether `a` beats `b` by more than rounding, such as that of a sum in another order or of a stored value.
pub(crate) fn clearly_better(sense: Sense, a: f64, b: f64) -> bool {
    sense.prefers(a, b) && (a - b).abs() > 1e-6 * a.abs().max(b.abs()).max(1.0)
}

/// Refuses an objective that beats a proven optimum.
pub(crate) fn check_optimum(objective: f64, known: Option<Known>, sense: Sense) -> Result<()> {
    match known {
        Some(Known { objective: optimum, proven: true }) if clearly_better(sense, objective, optimum) => {
            Err(Error::failure(format!("the objective {objective} beats the proven optimum {optimum}")))
        }
        _ => Ok(()),
    }
}

fn audit(answer: &Answer, known: Option<Known>, sense: Sense, run: &Run) -> Result<()> {
    let objective = answer.evaluation.objective;
    let fault = if !objective.is_finite() {
        format!("the objective is {objective}")
    } else if let Some(&(_, reported)) = run.curve.last()
        && clearly_better(sense, reported, objective)
    {
        format!("the algorithm reported an objective of {reported}, but its solution scores {objective}")
    } else {
        check_optimum(objective, known, sense)?;
        let beaten = answer.bound.filter(|&bound| clearly_better(sense, objective, bound));
        let Some(bound) = beaten else { return Ok(()) };
        format!("the objective {objective} beats the algorithm's own bound {bound}")
    };
    Err(Error::failure(fault))
}
