//! A plain program: it starts once for each run, with its input in its arguments (see `docs/reference/programs.md`).

mod instance_file;
mod solution;

use std::{
    cell::{OnceCell, RefCell},
    path::Path,
    sync::Arc,
};

use serde_json::Value as Json;

use self::{
    instance_file::InstanceFile,
    solution::{Scoring, Snapshots},
};
use super::{
    Checker, Program,
    deadline::{Deadline, Phase},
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
        record::NEARLY,
        registry::{LoadedInstance, ProblemEntry},
    },
    spec::{
        patterns::{OBJECTIVE, OPTIMAL, Patterns},
        template::{self, INSTANCE, REPLICATE, SEED, SOLUTION, TIME_LIMIT},
    },
};

pub struct Plain {
    program: Arc<Program>,
    patterns: Patterns,
    /// What fills the placeholders that are the same in every replicate.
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
    /// Empty unless it was stopped.
    snapshots: Snapshots,
    /// Whether it ended by itself, or wrote its solution file in answer to its signal.
    has_handed_in: bool,
}

impl Plain {
    pub fn new(
        program: &Arc<Program>,
        patterns: &Patterns,
        values: Assignments,
        (problem, checker): (&ProblemEntry, Option<&Checker>),
        loaded: &LoadedInstance,
    ) -> Result<Self> {
        let is_self_reported = Self::is_self_reported(&program.command, patterns, problem, checker);
        let scoring = match checker {
            _ if is_self_reported => Scoring::SelfReported,
            Some(checker) => Scoring::Checker(checker.under(&values)),
            None => Scoring::Problem,
        };
        if is_self_reported && !patterns.contains_key(OBJECTIVE) && !patterns.contains_key(OPTIMAL) {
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
            REPLICATE if !self.values.contains_key(name) => Some(run.replicate.to_string()),
            _ => Some(self.values.get(name)?.to_string()),
        };
        self.program.command.iter().map(|word| template::fill(word, value)).collect()
    }

    /// `solution` is the folder of `{solution}`, if the command has it.
    fn execute(&self, words: &[String], solution: Option<&Scratch>, run: &mut Run) -> Result<Ended> {
        let mut worker = Worker::start(&self.program, words)?;
        worker.begin_run(run.time_limit.map(|limit| Deadline::new(limit, self.mentions(TIME_LIMIT))));
        let snapshots = RefCell::new(Snapshots::default());
        let has_answer = |stdout: &[u8]| match (&self.scoring, solution) {
            (Scoring::SelfReported, _) | (_, None) => {
                readout::end_of_first_objective(&self.patterns, stdout).is_some()
            }
            (_, Some(_)) => snapshots.borrow().has_whole_one(),
        };
        let look = |phase| {
            if let Some(scratch) = solution {
                snapshots.borrow_mut().take(scratch, phase == Phase::Searching);
            }
        };
        let (mut printed, outcome) = worker.collect(has_answer, look);
        run.usage = Some(worker.usage());
        worker.end();
        worker.report();
        run.output.stderr = worker.stderr();
        run.output.stdout = output::kept(&printed.bytes, printed.bytes.len());
        outcome?;
        let Some(limit) = run.time_limit.filter(|_| worker.was_stopped()) else {
            let snapshots = Snapshots::default();
            return Ok(Ended { printed, was_stopped: false, snapshots, has_handed_in: true });
        };
        run.mark_clocked();
        // Its output counts up to the limit or its first answer, whichever is later, and again after the signal.
        let first = readout::end_of_first_objective(&self.patterns, &printed.bytes).map_or(0, |end| end + 1);
        let (counted, has_obeyed) =
            (printed.length_at(limit.as_secs_f64()).max(first), worker.phase() != Phase::Killed);
        if has_obeyed && self.patterns.contains_key(OBJECTIVE) {
            printed.blank(counted, worker.printed_before_signal());
        }
        if !worker.has_succeeded() {
            printed.cut(if has_obeyed || counted == 0 { usize::MAX } else { counted });
        }
        let snapshots = snapshots.into_inner();
        let has_handed_in = has_obeyed && solution.is_none_or(|scratch| snapshots.has_changed(scratch));
        Ok(Ended { printed, was_stopped: true, snapshots, has_handed_in })
    }

    /// Scores the solution file and its snapshots, and takes the best: a file that is cut short may still be
    /// feasible. A file that was not handed in counts only if no snapshot is feasible.
    fn score(
        &self,
        (instance, instance_file): (&dyn Instance, &Path),
        scratch: &Scratch,
        (snapshots, has_handed_in): (Snapshots, bool),
    ) -> Option<(Json, Result<Evaluation>)> {
        let last = scratch.written(SOLUTION).filter(|file| snapshots.is_empty() || has_content(file));
        let objective = |(_, evaluation): &(Json, Result<Evaluation>)| {
            evaluation.as_ref().ok().filter(|own| own.is_feasible()).map(|own| own.objective)
        };
        let score = |file: &Path| self.scoring.score(instance, instance_file, file);
        let better = |best, other| match (objective(&other), objective(&best)) {
            (Some(own), so_far) if so_far.is_none_or(|so_far| self.sense.prefers(own, so_far)) => other,
            _ => best,
        };
        let handed_in = last.as_deref().filter(|_| has_handed_in);
        let earlier = snapshots.files(scratch, handed_in).map(|file| score(&file));
        match handed_in.map(score).into_iter().chain(earlier).reduce(better) {
            Some(best) if has_handed_in || objective(&best).is_some() => Some(best),
            best => last.as_deref().map(score).or(best),
        }
    }

    fn attempt(&self, instance: &dyn Instance, run: &mut Run) -> Result<Answer> {
        // Many runs need no folder, and making one is a large part of what a short run costs.
        let folder = OnceCell::new();
        let scratch = || folder.get_or_init(Scratch::new).as_ref().map_err(Error::clone);
        let instance_file = self.instance_file.path(instance, scratch)?;
        let solution_folder = self.mentions(SOLUTION).then(scratch).transpose()?;
        let words = self.words(&instance_file, solution_folder, run)?;
        let Ended { printed, was_stopped, snapshots, has_handed_in } =
            self.execute(&words, solution_folder, run)?;

        let is_self_reported = matches!(self.scoring, Scoring::SelfReported);
        if solution_folder.is_none() && !is_self_reported && !printed.bytes.is_empty() {
            scratch()?.write(SOLUTION, &printed.bytes)?;
        }
        let scored = match folder.get() {
            Some(Ok(scratch)) => self.score((instance, &instance_file), scratch, (snapshots, has_handed_in)),
            _ => None,
        };
        let (solution, evaluation) = scored.unzip();
        run.output.refused = solution.clone().filter(|solution| !solution.is_null());
        let seconds = run.usage.map_or(0.0, |usage| usage.elapsed.as_secs_f64());
        let is_late =
            was_stopped || run.time_limit.is_some_and(|limit| seconds as f32 >= NEARLY * limit.as_secs_f32());
        let readout = Readout { seconds, ..Readout::of(&self.patterns, &printed, was_stopped, is_late)? };
        let has_objective = self.patterns.contains_key(OBJECTIVE);
        let evaluation = match readout.reports.last() {
            Some(report) if is_self_reported => Some(Ok(Evaluation::new(report.objective))),
            // A decision problem has no objective, only an answer.
            None if is_self_reported => {
                (!has_objective && readout.is_optimal == Some(true)).then(|| Ok(Evaluation::new(0.0)))
            }
            // A solver may write a solution file that says only that it has none.
            None if has_objective => evaluation.filter(|own| match own {
                Ok(own) => own.is_feasible(),
                Err(error) => super::checker::is_fault(error),
            }),
            _ => evaluation,
        };
        let evaluation = evaluation.ok_or_else(|| match solution_folder {
            _ if is_late => {
                Error::of_kind(ErrorKind::Timeout, "the program had no solution at the time limit")
            }
            _ if has_objective && readout.reports.is_empty() => {
                Error::failure("the program found no solution: its objective is a value that stands for none")
            }
            _ if is_self_reported => {
                Error::failure("the program gave no answer: the pattern for `optimal` matches nothing")
            }
            Some(_) => Error::failure("the program wrote nothing to {solution}"),
            None => Error::failure("the program printed no solution, and its command has no {solution}"),
        })?;
        readout.conclude(solution.unwrap_or_default(), evaluation, self.sense, run)
    }
}

impl Solver for Plain {
    fn check(&self, instance: &dyn Instance) -> Result<()> {
        Worker::supports(&self.program)?;
        match self.instance_file {
            InstanceFile::Described => instance.describe().map(drop),
            _ => Ok(()),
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
