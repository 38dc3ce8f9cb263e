//! The numbers that the patterns of `parse` find in a plain program's stdout.

use std::borrow::Cow;

use regex_lite::Regex;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{checker, output::Printed, progress::Progress};
use crate::{
    Error, Evaluation, Result, Run, Sense,
    model::erased::{Answer, clearly_better},
    spec::patterns::{BOUND, OBJECTIVE, Patterns, WORK},
    text::excerpt,
};

/// An objective as the program printed it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub objective: f64,
    /// The value of its last digit.
    pub precision: f64,
    /// The last `work` up to the end of its line.
    pub work: Option<f64>,
    pub seconds: f64,
}

/// All that a program said beside its solution. A run that its checker did not accept stores this.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Readout {
    pub reports: Vec<Report>,
    /// The last match of every other pattern.
    pub values: Vec<(String, f64)>,
    /// How long the program ran.
    pub seconds: f64,
    /// Whether the time limit ended it.
    pub was_stopped: bool,
    /// Whether the checker failed.
    pub is_unscored: bool,
}

impl Readout {
    /// A pattern may match nothing only if the run `was_stopped` before its end.
    pub fn of(patterns: &Patterns, printed: &Printed, was_stopped: bool) -> Result<Self> {
        let text = same_length_text(&printed.bytes);
        let mut readout = Self { was_stopped, ..Self::default() };
        for (column, regex) in patterns {
            match numbers(regex, &text).last() {
                None if was_stopped => {}
                None => {
                    let pattern = regex.as_str();
                    return Err(Error::failure(format!(
                        "the pattern `{pattern}` for `{column}` matches nothing"
                    )));
                }
                Some((_, word)) => {
                    let value = number(word).ok_or_else(|| {
                        Error::failure(format!(
                            "the pattern for `{column}` found `{}`, which is not a number",
                            excerpt(word)
                        ))
                    })?;
                    readout.values.extend((column != OBJECTIVE).then(|| (column.clone(), value)));
                }
            }
        }
        let of = |column: &str| patterns.get(column).into_iter().flat_map(|regex| numbers(regex, &text));
        let works: Vec<(usize, f64)> =
            of(WORK).filter_map(|(end, word)| Some((end, number(word)?))).collect();
        let mut line_end = 0;
        // A log may show `inf` or `-` until there is a solution.
        for (end, word, objective) in of(OBJECTIVE).filter_map(|(end, word)| Some((end, word, number(word)?)))
        {
            if end > line_end {
                line_end = text[end..].find('\n').map_or(text.len(), |length| end + length);
            }
            let work =
                works[..works.partition_point(|&(at, _)| at <= line_end)].last().map(|&(_, work)| work);
            readout.reports.push(Report {
                objective,
                precision: precision(word),
                work,
                seconds: printed.seconds_at(end),
            });
        }
        Ok(readout)
    }

    /// Puts what the program said into the run, and holds it against the score of its solution.
    pub fn conclude(
        mut self,
        solution: Json,
        evaluation: Result<Evaluation>,
        sense: Sense,
        run: &mut Run,
    ) -> Result<Answer> {
        let is_overstated = |objective: f64| {
            let last =
                self.reports.last().filter(|last| (last.objective - objective).abs() > last.precision / 2.0);
            last.map(|last| last.objective)
                .filter(|&said| !self.was_stopped && clearly_better(sense, said, objective))
        };
        let evaluation = evaluation.and_then(|own| match is_overstated(own.objective) {
            Some(said) if own.is_feasible() => Err(Error::failure(format!(
                "the program reported an objective of {said}, but its solution scores {}",
                own.objective
            ))),
            _ => Ok(own),
        });
        run.output.refused = Some(solution.clone()).filter(|solution| !solution.is_null());
        if !evaluation.as_ref().is_ok_and(Evaluation::is_feasible) {
            self.is_unscored = evaluation.as_ref().is_err_and(checker::is_fault);
            run.output.readout = run.output.refused.as_ref().map(|_| serde_json::json!(self));
            return Ok(Answer { solution, evaluation: evaluation?, bound: None, proven_optimal: None });
        }
        run.output.readout = None;
        let mut answer = Answer { solution, evaluation: evaluation?, bound: None, proven_optimal: None };
        for (column, value) in self.values {
            match column.as_str() {
                WORK => run.spend(value),
                BOUND => answer.bound = Some(value),
                _ => run.count(column, value),
            }
        }
        let objective = answer.evaluation.objective;
        let last =
            self.reports.last().filter(|last| (last.objective - objective).abs() <= last.precision / 2.0);
        let (rounded, mut progress) = (last.map(|last| last.objective), Progress::new(sense));
        for report in self.reports {
            let exact = if Some(report.objective) == rounded { objective } else { report.objective };
            progress.push(report.work.unwrap_or(run.work()).min(run.work()), report.seconds, exact);
        }
        progress.push(run.work(), self.seconds, objective);
        progress.report(run);
        Ok(answer)
    }
}

pub fn has_objective(patterns: &Patterns, stdout: &[u8]) -> bool {
    let text = same_length_text(stdout);
    patterns.get(OBJECTIVE).is_some_and(|regex| numbers(regex, &text).any(|(_, word)| number(word).is_some()))
}

/// Each byte that is not UTF-8 becomes a `?`, so that positions still tell when a match arrived.
fn same_length_text(bytes: &[u8]) -> Cow<'_, str> {
    let mended =
        || bytes.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), "?".repeat(chunk.invalid().len())));
    str::from_utf8(bytes).map_or_else(|_| mended().collect(), Cow::from)
}

/// The group of each match, and where it ends.
fn numbers<'a>(regex: &'a Regex, text: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
    let groups = regex.captures_iter(text).filter_map(|found| found.iter().skip(1).flatten().next());
    groups.map(|group| (group.end(), group.as_str().trim()))
}

fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|number: &f64| number.is_finite())
}

fn precision(word: &str) -> f64 {
    let (digits, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    libm::pow(10.0, exponent.parse().unwrap_or(0.0) - decimals as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_objective_has_the_work_of_its_line_and_the_time_of_its_arrival() {
        let patterns = [(OBJECTIVE, r"best (\S+)"), (WORK, r"after (\d+)")];
        let patterns = patterns.map(|(column, text)| (column.to_string(), Regex::new(text).unwrap())).into();
        let bytes = b"\xff best inf\nbest 9.50 after 3\nafter 4\nbest 1.2e2 after 7\n".to_vec();
        let printed = Printed { arrivals: vec![(29, 0.5), (bytes.len(), 2.0)], bytes };
        let readout = Readout::of(&patterns, &printed, false).unwrap();
        let expected = [
            Report { objective: 9.5, precision: 0.01, work: Some(3.0), seconds: 0.5 },
            Report { objective: 120.0, precision: 10.0, work: Some(7.0), seconds: 2.0 },
        ];
        assert_eq!((&readout.reports[..], &readout.values[..]), (&expected[..], &[(WORK.into(), 7.0)][..]));
    }
}
