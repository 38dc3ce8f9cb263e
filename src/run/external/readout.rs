//! The numbers that the patterns of `parse` find in a plain program's stdout.

use std::borrow::Cow;

use regex_lite::Regex;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::{
    checker,
    output::Printed,
    printed_number::{self, PrintedNumber},
};
use crate::{
    Error, Evaluation, Result, Run, Sense,
    model::erased::{Answer, clearly_better},
    spec::patterns::{BOUND, OBJECTIVE, OPTIMAL, Patterns, WORK},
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
#[serde(default)]
pub struct Readout {
    pub reports: Vec<Report>,
    /// The last match of every other pattern.
    pub values: Vec<(String, f64)>,
    /// Whether the pattern `optimal` matched, if there is one.
    pub is_optimal: Option<bool>,
    /// How long the program ran.
    pub seconds: f64,
    /// Whether the time limit ended it.
    pub was_stopped: bool,
    /// Whether the checker failed.
    pub is_unscored: bool,
}

impl Readout {
    /// A pattern may match nothing only if the run `was_stopped` before its end, or `is_late` and has no objective.
    pub fn of(patterns: &Patterns, printed: &Printed, was_stopped: bool, is_late: bool) -> Result<Self> {
        let text = same_length_text(&printed.bytes);
        let mut readout = Self { was_stopped, ..Self::default() };
        let of = |column: &str| patterns.get(column).into_iter().flat_map(|regex| numbers(regex, &text));
        let works = Vec::from_iter(of(WORK).filter_map(|(end, number)| Some((end, number.ok()?.value?))));
        let (mut line_end, mut has_none) = (0, is_late && patterns.contains_key(OBJECTIVE));
        // A log may show `inf` or `-` until there is a solution.
        for (end, number) in of(OBJECTIVE) {
            has_none =
                number.as_ref().is_ok_and(|number| number.value.is_none()) || number.is_err() && has_none;
            let Ok(PrintedNumber { value: Some(objective), precision }) = number else { continue };
            if end > line_end {
                line_end = end_of_line(&text, end);
            }
            let work =
                works[..works.partition_point(|&(at, _)| at <= line_end)].last().map(|&(_, work)| work);
            readout.reports.push(Report { objective, precision, work, seconds: printed.seconds_at(end) });
        }
        if has_none && !was_stopped {
            readout.reports.clear();
            return Ok(readout);
        }
        for (column, regex) in patterns {
            match numbers(regex, &text).last().map(|(_, number)| number) {
                last if column == OPTIMAL => {
                    // A group that holds a number is a counter too, as it was before this column had a meaning.
                    let value = last.and_then(|number| number.ok()?.value);
                    readout.values.extend(value.map(|value| (column.clone(), value)));
                    readout.is_optimal = Some(regex.is_match(&text) && value != Some(0.0));
                }
                None if was_stopped || is_late && column == BOUND => {}
                None => {
                    let pattern = regex.as_str();
                    return Err(Error::failure(format!(
                        "the pattern `{pattern}` for `{column}` matches nothing"
                    )));
                }
                Some(Err(_)) if has_none && column == OBJECTIVE => {}
                Some(Err(cause)) => {
                    return Err(Error::failure(format!("the pattern for `{column}` {cause}")));
                }
                Some(Ok(number)) => {
                    let value = number.value.filter(|_| column != OBJECTIVE);
                    readout.values.extend(value.map(|value| (column.clone(), value)));
                }
            }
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
        let mut answer =
            Answer { solution, evaluation: evaluation?, bound: None, proven_optimal: self.is_optimal };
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
        let rounded = last.map(|last| last.objective);
        for report in self.reports {
            let exact = if Some(report.objective) == rounded { objective } else { report.objective };
            if !sense.prefers(exact, objective) {
                run.improved_at(report.work.unwrap_or(run.work()).min(run.work()), report.seconds, exact);
            } else if !self.was_stopped
                && (exact - objective).abs() > report.precision
                && clearly_better(sense, exact, objective)
            {
                run.passed_over = run.passed_over.filter(|&best| sense.prefers(best, exact)).or(Some(exact));
            }
        }
        run.improved_at(run.work(), self.seconds, objective);
        Ok(answer)
    }
}

/// Where the line of the first objective ends, if the program has printed one.
pub fn end_of_first_objective(patterns: &Patterns, stdout: &[u8]) -> Option<usize> {
    let text = same_length_text(stdout);
    let has_value = |(_, number): &(usize, Found)| number.as_ref().is_ok_and(|number| number.value.is_some());
    let (end, _) = numbers(patterns.get(OBJECTIVE)?, &text).find(has_value)?;
    Some(end_of_line(&text, end))
}

fn end_of_line(text: &str, from: usize) -> usize {
    text[from..].find('\n').map_or(text.len(), |length| from + length)
}

/// Each byte that is not UTF-8 becomes a `?`, so that positions still tell when a match arrived.
fn same_length_text(bytes: &[u8]) -> Cow<'_, str> {
    let mended =
        || bytes.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), "?".repeat(chunk.invalid().len())));
    str::from_utf8(bytes).map_or_else(|_| mended().collect(), Cow::from)
}

/// A number, or why a group holds none.
type Found = Result<PrintedNumber, String>;

/// The number of each match, and where its group ends.
fn numbers<'a>(regex: &'a Regex, text: &'a str) -> impl Iterator<Item = (usize, Found)> {
    let groups = regex.captures_iter(text).filter_map(|found| found.iter().skip(1).flatten().next());
    groups.map(|group| (group.end(), printed_number::read(text, group.range(), regex.as_str())))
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
        let readout = Readout::of(&patterns, &printed, false, false).unwrap();
        let expected = [
            Report { objective: 9.5, precision: 0.01, work: Some(3.0), seconds: 0.5 },
            Report { objective: 120.0, precision: 10.0, work: Some(7.0), seconds: 2.0 },
        ];
        assert_eq!((&readout.reports[..], &readout.values[..]), (&expected[..], &[(WORK.into(), 7.0)][..]));
    }
}
