//! How each imported run ended. A word or a number whose meaning is open leads to a question.

use std::{borrow::Cow, collections::HashMap};

use indexmap::IndexMap;

use super::{
    layout::{Layout, Series},
    listed_names, median,
    reading::Doubt,
    words,
};
use crate::{
    Result,
    formats::{columns::flag, excerpt, parse_number, printed::PrintedTable},
    model::record::Status,
    spec::import::Role,
    text::number::stands_for_none,
};

/// A column with more unknown words than this holds messages.
const MAX_UNKNOWN: usize = 20;

pub struct Outcomes<'a> {
    table: &'a PrintedTable,
    layout: &'a Layout<'a>,
    /// What a text means in a column, with and without an objective beside it.
    statuses: HashMap<(usize, &'a str, bool), Option<Status>>,
    unknown: IndexMap<&'a str, Unknown>,
    /// The size of a typical objective, and whether hardly any is negative.
    typical: (f64, bool),
    /// The rows of a long table that have no objective, and no status that says why.
    pub unexplained: usize,
}

/// Where a word or a number first stands, and how many of its runs have an objective.
#[derive(Clone, Copy)]
struct Unknown {
    row: usize,
    column: usize,
    objectives: usize,
}

/// Whether it looks like what a program writes for "none": -1, 1e20, 999999, or the largest number of a type.
fn is_placeholder(number: f64) -> bool {
    let size = number.abs();
    let is_power = |size: f64| format!("{size:e}").starts_with("1e");
    number == -1.0
        || size >= 3.4e38
        || stands_for_none(number)
        || (size >= 99_999.0 && size.fract() == 0.0 && (is_power(size) || is_power(size + 1.0)))
}

impl<'a> Outcomes<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let table = layout.table;
        let rows = table.rows().step_by(1 + table.row_count() / 1000);
        let objectives =
            rows.flat_map(|row| layout.series.iter().filter_map(move |own| table[own.objective].number(row)));
        let objectives = Vec::from_iter(objectives.filter(|&own| !is_placeholder(own)));
        let size = median(&Vec::from_iter(objectives.iter().map(|own| own.abs())));
        let typical = (size, objectives.iter().all(|&own| own >= 0.0));
        Self { table, layout, statuses: HashMap::new(), unknown: IndexMap::new(), typical, unexplained: 0 }
    }

    /// How a run ended, and why if it did not end well.
    pub fn of(&mut self, series: &Series, row: usize) -> Result<(Status, Cow<'a, str>)> {
        let (table, layout) = (self.table, self.layout);
        let column = &table[series.objective];
        let (text, number) =
            (column.text(row), column.number(row).or_else(|| parse_number(column.text(row))));
        for at in layout.of_series(series, Role::Status) {
            // A run that met its time limit has no time to a result.
            let is_time = layout.of_series(series, Role::Seconds).next() == Some(series.objective);
            let status = self.status(row, at, number.is_some() && !is_time, number.is_some());
            if status != Status::Ok {
                let (name, text) = (&table[at].name, table[at].text(row));
                let is_word = text.contains(char::is_alphabetic) && flag(text).is_none();
                let cause = if is_word { text.into() } else { format!("`{name}` is {text}").into() };
                return Ok((status, cause));
            }
        }
        let Some(number) = number else {
            if self.is_blank(series, row) {
                self.unexplained += usize::from(!layout.is_wide);
                return Ok((Status::Failed, "the file has no objective for it".into()));
            }
            let is_word = !text.contains(char::is_numeric) && text.len() < 20;
            if !is_word && self.stated(text).or(words::status(text, false)).is_none() {
                table.number(row, series.objective)?;
            }
            let status = self.status(row, series.objective, false, false);
            return Ok((if status == Status::Ok { Status::Failed } else { status }, text.into()));
        };
        let (typical, is_positive) = self.typical;
        let is_strange = if number == -1.0 {
            is_positive && typical > 0.0
        } else {
            number.abs() >= 1e20 || number.abs() > 100.0 * typical
        };
        // A small number that the user explains is a code in the column of statuses, if there is one.
        let may_be_stated = number == -1.0
            || is_strange && is_placeholder(number)
            || number.abs() > 255.0
            || layout.of_series(series, Role::Status).next().is_none();
        let stated = self.stated(text).filter(|_| may_be_stated);
        if stated.is_none() && is_strange && is_placeholder(number) {
            self.unknown.entry(text).or_insert(Unknown { row, column: series.objective, objectives: 0 });
        }
        Ok((stated.unwrap_or(Status::Ok), text.into()))
    }

    /// Whether the objective is empty or a dash, and the user has not said what that means.
    pub fn is_blank(&self, series: &Series, row: usize) -> bool {
        let column = &self.table[series.objective];
        column.has_no_value(row) && self.stated(column.text(row)).is_none()
    }

    /// Whether a status says that the run met its time limit, with a result or without.
    pub fn met_limit(&mut self, series: &Series, row: usize) -> bool {
        self.layout
            .of_series(series, Role::Status)
            .any(|at| self.status(row, at, false, false) == Status::Timeout)
    }

    /// What the user says that a word or a number means.
    fn stated(&self, text: &str) -> Option<Status> {
        let is_it = |word: &str| {
            word.eq_ignore_ascii_case(text)
                || word.parse::<f64>().is_ok_and(|number| text.parse() == Ok(number))
        };
        self.layout.choices.statuses.iter().find(|(word, _)| is_it(word)).map(|(_, &status)| status)
    }

    /// What a cell says of its run. A word that is not known is noted, and counts as `ok` meanwhile.
    fn status(&mut self, row: usize, at: usize, keeps_result: bool, has_objective: bool) -> Status {
        let column = &self.table[at];
        let (name, text) = (&column.name, column.text(row));
        let status = self.statuses.get(&(at, text, keeps_result)).copied().unwrap_or_else(|| {
            let of_name = words::status_within(name);
            self.stated(text).or(match (flag(text), of_name) {
                _ if text.is_empty() => Some(Status::Ok),
                _ if words::is_exit_code(name) => {
                    Some(if flag(text) == Some(false) { Status::Ok } else { Status::Failed })
                }
                (Some(is_so), Some(status)) if status != Status::Ok => {
                    Some(if is_so { status } else { Status::Ok })
                }
                // A bare 0 is success to a shell, and failure to a flag.
                (Some(_), None) if !words::is_success(name) && column.has_numbers() => None,
                (Some(true), _) => Some(Status::Ok),
                (Some(false), _) => {
                    Some(if words::has_word(name, "feasible") { Status::Infeasible } else { Status::Failed })
                }
                (None, _) => words::status(text, keeps_result),
            })
        });
        self.statuses.insert((at, text, keeps_result), status);
        if status.is_none() {
            let unknown = self.unknown.entry(text).or_insert(Unknown { row, column: at, objectives: 0 });
            unknown.objectives += usize::from(has_objective);
        }
        status.unwrap_or(Status::Ok)
    }

    /// It asks about one column at a time, since the answers decide which rows of the next one count.
    pub fn ask_of_unknown(&mut self) -> Result<(), Doubt> {
        let Some((_, &first)) = self.unknown.first() else { return Ok(()) };
        let is_status = |at: usize| self.layout.all(Role::Status).any(|own| own == at);
        self.unknown.retain(|_, own| own.column == first.column || !is_status(own.column));
        let doubt = Doubt::new(format!(
            "It is not known how a run with {} ended (first in {}, column `{}`): ok, failed, timeout or infeasible.",
            listed_names(self.unknown.keys().map(|word| excerpt(word))),
            self.table.place(first.row),
            self.table[first.column].name
        ));
        if self.unknown.len() > MAX_UNKNOWN {
            return Err(doubt.column(Role::Status, "none"));
        }
        let meaning = |text: &str| format!("{text}={}", self.likeliest(text).name());
        Err(self.unknown.keys().fold(doubt, |doubt, text| doubt.flag("--status", meaning(text))))
    }

    /// A run without an objective has failed. With one, a phrase goes by its known word, as `optimal_inaccurate`
    /// does. In a column that has no word for success, the commonest text is likely to be that.
    fn likeliest(&self, text: &str) -> Status {
        let Unknown { column, objectives, .. } = self.unknown[text];
        let mut successes = self.statuses.iter().filter(|(_, status)| **status == Some(Status::Ok));
        let has_success = successes.any(|(key, _)| key.0 == column && !key.1.is_empty());
        let commonest =
            self.unknown.iter().rev().max_by_key(|(_, own)| own.objectives).map(|(text, _)| *text);
        match words::status_within(text) {
            Some(status) if status != Status::Ok || objectives > 0 => status,
            _ if objectives > 0 && !has_success && commonest == Some(text) => Status::Ok,
            _ => Status::Failed,
        }
    }
}
