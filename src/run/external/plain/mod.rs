//! A plain program: it starts once for each run, with its input in its arguments (see `docs/programs.md`).

mod instance_file;
mod solution;

use std::{cell::OnceCell, path::Path, sync::Arc};

use serde_json::Value as Json;

use self::{
    instance_file::InstanceFile,
    solution::{Scoring, Snapshots},
};
use super::{
    Checker, Program,
    deadline::Deadline,
    output::{self, Printed, quoting},
    readout::{self, Readout},
    scratch::Scratch,
    worker::Worker,
};
use crate::{
    Basis, Error, Evaluation, Provenance, Result, Run, Sense,
    error::ErrorKind,
    model::{
        erased::{Answer, Instance, Solver},
        parameters::Assignments,
        registry::{LoadedInstance, ProblemEntry},
    },
    spec::{
        patterns::{OBJECTIVE, Patterns},
        template::{self, INSTANCE, SEED, SOLUTION, TIME_LIMIT},
    },
};

pub struct Plain {
    program: Arc<Program>,
    patterns: Patterns,
    /// The settings and parameters.
    values: Assignments,
    instance_file: InstanceFile,
    scoring: Scoring,
    sense: Sense,
}

/// How a run's process ended.
struct Ended {
    printed: Printed,
    /// Whether the time limit ended it.
    was_stopped: bool,
    /// Empty unless it died without finishing what it was writing.
    snapshots: Snapshots,
}

impl Plain {
    pub fn new(
        program: &Arc<Program>,
        patterns: &Patterns,
        values: Assignments,
        (problem, checker): (&ProblemEntry, Option<&Checker>),
        loaded: &LoadedInstance,
    ) -> Result<Self> {
        let scoring = match checker {
            _ if Self::is_self_reported(&program.command, patterns, problem, checker) => {
                Scoring::SelfReported
            }
            Some(checker) => Scoring::Checker(checker.clone()),
            None => Scoring::Problem,
        };
        if matches!(scoring, Scoring::SelfReported) && !patterns.contains_key(OBJECTIVE) {
            return Err(Error::input(
                r"nothing gives the objective: add a `check` to the problem, or parse: {objective: 'cost (\S+)'} here",
            ));
        }
        let (program, patterns, instance_file) =
            (Arc::clone(program), patterns.clone(), InstanceFile::of(loaded)?);
        Ok(Self { program, patterns, values, instance_file, scoring, sense: problem.sense })
    }

    /// Whether nothing checks the objective. If something does, and there is no `{solution}`, stdout is the solution.
    pub fn is_self_reported(
        words: &[String],
        patterns: &Patterns,
        problem: &ProblemEntry,
        checker: Option<&Checker>,
    ) -> bool {
        match problem.is_declared {
            true => checker.is_none(),
            false => patterns.contains_key(OBJECTIVE) && !template::mentions(words, SOLUTION),
        }
    }

    fn mentions(&self, name: &str) -> bool {
        template::mentions(&self.program.command, name)
    }

    fn words(&self, instance: &Path, solution: Option<&Scratch>, run: &Run) -> Result<Vec<String>> {
        let value = |name: &str| match name {
            INSTANCE => Some(instance.to_string_lossy().into()),
            SOLUTION => Some(solution?.path(SOLUTION).to_string_lossy().into()),
            SEED => Some(run.seed.to_string()),
            TIME_LIMIT => Some(run.time_limit()?.as_secs_f64().to_string()),
            _ => Some(self.values.get(name)?.to_string()),
        };
        self.program.command.iter().map(|word| template::fill(word, value)).collect()
    }

    /// `solution` is the folder of `{solution}`, if the command has it.
    fn execute(&self, words: &[String], solution: Option<&Scratch>, run: &mut Run) -> Result<Ended> {
        let mut worker = Worker::start(&self.program, words)?;
        worker.begin_run(run.time_limit.map(|limit| Deadline::new(limit, self.mentions(TIME_LIMIT))));
        let has_solution = |stdout: &[u8]| match (&self.scoring, solution) {
            (Scoring::SelfReported, _) => readout::has_objective(&self.patterns, stdout),
            (_, Some(scratch)) => scratch.written(SOLUTION).is_some_and(|file| has_content(&file)),
            (_, None) => false,
        };
        let mut snapshots = Snapshots::default();
        let (mut printed, outcome) =
            worker.collect(has_solution, || solution.into_iter().for_each(|scratch| snapshots.take(scratch)));
        run.usage = Some(worker.usage());
        worker.end();
        worker.report(&self.program);
        run.output.stderr = worker.stderr();
        run.output.stdout = output::kept(&printed.bytes, printed.bytes.len());
        outcome?;
        if worker.was_stopped() {
            run.mark_clocked();
        }
        if worker.has_succeeded() {
            snapshots = Snapshots::default();
        } else {
            // The signal may have cut a number short.
            printed
                .bytes
                .truncate(printed.bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1));
        }
        Ok(Ended { printed, was_stopped: worker.was_stopped(), snapshots })
    }

    /// Scores the solution file, or a snapshot that is better: a file that is cut short may still be feasible.
    fn score(
        &self,
        (instance, instance_file): (&dyn Instance, &Path),
        scratch: &Scratch,
        snapshots: Snapshots,
    ) -> Option<(Json, Result<Evaluation>)> {
        let last = scratch.written(SOLUTION).filter(|file| snapshots.is_empty() || has_content(file));
        let files = last.iter().cloned().chain(snapshots.files(scratch, last.as_deref()));
        let objective = |(_, evaluation): &(Json, Result<Evaluation>)| {
            evaluation.as_ref().ok().filter(|own| own.is_feasible()).map(|own| own.objective)
        };
        let scored = files.map(|file| self.scoring.score(instance, instance_file, &file));
        scored.reduce(|best, earlier| match (objective(&earlier), objective(&best)) {
            (Some(own), other) if other.is_none_or(|other| self.sense.prefers(own, other)) => earlier,
            _ => best,
        })
    }

    fn attempt(&self, instance: &dyn Instance, run: &mut Run) -> Result<Answer> {
        // Many runs need no folder, and making one is a large part of what a short run costs.
        let folder = OnceCell::new();
        let scratch = || folder.get_or_init(Scratch::new).as_ref().map_err(Error::clone);
        let instance_file = self.instance_file.path(instance, scratch)?;
        let solution_folder = self.mentions(SOLUTION).then(scratch).transpose()?;
        let words = self.words(&instance_file, solution_folder, run)?;
        let Ended { printed, was_stopped, snapshots } = self.execute(&words, solution_folder, run)?;

        let is_self_reported = matches!(self.scoring, Scoring::SelfReported);
        if solution_folder.is_none() && !is_self_reported && !printed.bytes.is_empty() {
            scratch()?.write(SOLUTION, &printed.bytes)?;
        }
        let scored = match folder.get() {
            Some(Ok(scratch)) => self.score((instance, &instance_file), scratch, snapshots),
            _ => None,
        };
        let (solution, evaluation) = scored.unzip();
        run.output.refused = solution.clone().filter(|solution| !solution.is_null());
        let seconds = run.usage.map_or(0.0, |usage| usage.elapsed.as_secs_f64());
        let readout = Readout { seconds, ..Readout::of(&self.patterns, &printed, was_stopped)? };
        let reported = readout.reports.last().map(|report| Ok(Evaluation::new(report.objective)));
        let evaluation =
            (if is_self_reported { reported } else { evaluation }).ok_or_else(|| match was_stopped {
                true => Error::of_kind(ErrorKind::Timeout, "the program had no solution at the time limit"),
                false if solution_folder.is_some() => {
                    Error::failure("the program wrote nothing to {solution}")
                }
                false => Error::failure("the program printed no solution, and its command has no {solution}"),
            })?;
        readout.conclude(solution.unwrap_or_default(), evaluation, self.sense, run)
    }
}

impl Solver for Plain {
    fn check(&self, instance: &dyn Instance) -> Result<()> {
        Worker::supports(&self.program)?;
        if matches!(self.instance_file, InstanceFile::Described) {
            instance.describe().map(drop)
        } else {
            Ok(())
        }
    }

    fn provenance(&self) -> Provenance {
        match self.scoring {
            Scoring::SelfReported => Provenance::new(
                Basis::SelfReported,
                "The objective is what the program printed. No solution was checked.",
            ),
            Scoring::Checker(_) | Scoring::Problem => Provenance::original(),
        }
    }

    fn solve(&self, instance: &dyn Instance, run: &mut Run) -> Result<Answer> {
        self.attempt(instance, run).map_err(|error| {
            match super::checker::is_fault(&error) {
                // The checker's own output is quoted already.
                true => error,
                false => quoting(quoting(error, "stdout", &run.output.stdout), "stderr", &run.output.stderr),
            }
        })
    }
}

fn has_content(file: &Path) -> bool {
    file.metadata().is_ok_and(|file| file.len() > 0)
}
