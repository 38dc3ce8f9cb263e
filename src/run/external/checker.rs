//! The program that scores the solutions of a declared problem.

use std::{path::Path, sync::Arc};

use indexmap::IndexMap;
use serde_json::Value as Json;

use super::{Program, output::quoting, scratch::Scratch, sources::supervise, worker::Worker};
use crate::{
    Error, Evaluation, Result,
    error::ErrorKind,
    model::{name::check_counter_name, opaque::Scorer, parameters::Assignments, record::is_given_on_request},
    run::{dependencies::summary, identity::Hasher},
    spec::{
        Programs,
        algorithms::Definition,
        problem,
        template::{self, INSTANCE, SOLUTION},
    },
    text::excerpt,
};

/// How the message of every fault of a checker starts.
const FAILED: &str = "the checker failed";
const MAX_MEASURES: usize = 32;

pub fn is_fault(error: &Error) -> bool {
    error.message().starts_with(FAILED)
}

#[derive(Clone)]
pub struct Checker {
    pub program: Arc<Program>,
    /// What fills the placeholders of the problem's settings.
    settings: Assignments,
}

impl Checker {
    pub fn new(spec: &problem::Checker, programs: Programs) -> Result<Self> {
        let (command, folder, files) = (spec.words.clone(), spec.folder.clone(), spec.files.clone());
        let definition =
            Definition { command, folder, files, timeout: Some(spec.timeout), ..Definition::default() };
        let program = Program::among(definition, programs, true)?;
        Worker::supports(&program)?;
        Ok(Self { program, settings: Assignments::new() })
    }

    pub fn under(&self, settings: &Assignments) -> Self {
        Self { program: Arc::clone(&self.program), settings: settings.clone() }
    }

    /// A hash of its command. The runs record its files.
    pub fn version(&self) -> String {
        format!("checker {:016x}", Hasher::default().texts(&self.program.command).short())
    }

    /// For solutions that are not in a file yet. A text is written as it is, and anything else as JSON.
    pub fn scorer(&self, instance: &Path) -> Scorer {
        let (checker, instance) = (self.clone(), instance.to_path_buf());
        Arc::new(move |solution: &Json| {
            let text = solution.as_str().map_or_else(|| solution.to_string(), String::from);
            checker.score(&instance, &Scratch::new()?.write(SOLUTION, text.as_bytes())?)
        })
    }

    pub fn score(&self, instance: &Path, solution: &Path) -> Result<Evaluation> {
        let value = |name: &str| match name {
            INSTANCE => Some(instance.to_string_lossy().into()),
            SOLUTION => Some(solution.to_string_lossy().into()),
            _ => Some(self.settings.get(name)?.to_string()),
        };
        let words: Vec<String> =
            self.program.command.iter().map(|word| template::fill(word, value)).collect::<Result<_>>()?;
        let watch = &self.program.watch;
        let check = || supervise(&[watch], || self.run(&words)).ok_or_else(|| watch.edits());
        // The second call shows whether the checker itself writes the file that changed.
        match check().and_then(|first| if first.1.is_empty() { Ok(first) } else { check() }) {
            Ok((evaluation, changed)) if changed.is_empty() => evaluation,
            Ok((_, changed)) | Err(changed) => {
                Err(Error::failure(format!("{FAILED}: {} changed meanwhile", summary(&changed))))
            }
        }
    }

    fn run(&self, words: &[String]) -> Result<Evaluation> {
        let blame = |error: Error| match error.kind() {
            ErrorKind::Interrupted => error,
            ErrorKind::Timeout => {
                Error::failure(format!("{FAILED}: {error}. The problem's key `timeout` gives it longer"))
            }
            _ => Error::failure(format!("{FAILED}: {error}")),
        };
        let mut worker = Worker::start(&self.program, words).map_err(blame)?;
        let (printed, outcome) = worker.collect(|_| false, |_| {});
        worker.report();
        let stdout = String::from_utf8_lossy(&printed.bytes);
        outcome.and_then(|()| evaluation(&stdout)).map_err(|error| {
            worker.end();
            quoting(quoting(blame(error), "stdout", &stdout), "stderr", &worker.stderr())
        })
    }
}

fn evaluation(stdout: &str) -> Result<Evaluation> {
    const EXPECTED: &str = "the objective or `infeasible: REASON`";
    let last = stdout.lines().map(str::trim).rfind(|line| !line.is_empty());
    let last =
        last.ok_or_else(|| Error::failure(format!("it printed nothing, where {EXPECTED} is expected")))?;
    let (word, reason) = last.split_once(':').unwrap_or((last, ""));
    if word.trim_end().eq_ignore_ascii_case("infeasible") {
        let reason = Some(reason.trim()).filter(|reason| !reason.is_empty());
        let reason = crate::text::plain(reason.unwrap_or("the checker gives no reason"));
        return Ok(Evaluation::new(f64::NAN).violating([reason]));
    }
    let objective = last.parse().ok().filter(|objective: &f64| objective.is_finite());
    let objective = objective.ok_or_else(|| {
        Error::failure(format!("its last line is `{}`, where {EXPECTED} is expected", excerpt(last)))
    })?;
    let measures: IndexMap<String, f64> = stdout.lines().filter_map(measure).collect();
    let measures = measures.into_iter().take(MAX_MEASURES);
    Ok(measures.fold(Evaluation::new(objective), |all, (name, value)| all.measure(name, value)))
}

/// A line `NAME: NUMBER`.
fn measure(line: &str) -> Option<(String, f64)> {
    let (name, value) = line.split_once(':')?;
    let name = name.trim().to_lowercase();
    // A checker's log must not take the place of the gap or a time.
    let is_free = check_counter_name(&name).is_ok() && !is_given_on_request(&name) && name != "objective";
    Some((name, value.trim().parse().ok().filter(|_| is_free)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_finite_number_or_infeasible_is_an_answer() {
        assert_eq!(evaluation("reading\n-1.5e2\r\n\n").unwrap(), Evaluation::new(-150.0));
        assert_eq!(evaluation("7\ninfeasible: job 3: too early\n").unwrap().violations, ["job 3: too early"]);
        for refused in ["", "nan", "inf", "cost 7", "7\nok", "1,5", "infeasible jobs 0"] {
            assert!(evaluation(refused).is_err(), "{refused}");
        }
    }
}
