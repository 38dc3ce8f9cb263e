//! Names one run of a plan by flags, and finds it again from them.

use indexmap::IndexSet;

use super::plan::{Plan, PlannedCell};
use crate::{Error, Result, Value, model::record::Record, spec::Mode, suggest, text::shell_words};

impl Plan {
    /// The position of the one run that has these values in its columns. By default, it is the first replicate.
    pub fn select(&self, columns: &[(String, String)], replicate: Option<usize>) -> Result<usize> {
        let mut cells: Vec<&PlannedCell> = self.cells.iter().filter(|cell| !cell.is_confirmation).collect();
        for (name, wanted) in columns {
            let column = self.columns.iter().position(|column| column == name);
            let column = column.ok_or_else(|| suggest::unknown("column", name, &self.columns))?;
            let values = values_of(&cells, column);
            cells.retain(|cell| {
                cell.identity[column].to_string() == *wanted || cell.identity[column] == Value::infer(wanted)
            });
            if cells.is_empty() {
                return Err(suggest::unknown(name, wanted, values));
            }
        }
        let cell = cells.first().ok_or_else(|| Error::input("the spec has no runs"))?;
        if let Some(column) = (0..self.columns.len()).find(|&column| values_of(&cells, column).len() > 1) {
            let values = Vec::from_iter(values_of(&cells, column));
            let example = shell_words(&flag(&self.columns[column], &values[0]));
            let values = super::dependencies::summary(&values);
            return Err(Error::input(format!(
                "several runs fit, so add a flag such as {example}. The choices are {values}"
            )));
        }
        let (first, last) = (cell.replicates.start, cell.replicates.end - 1);
        match replicate.unwrap_or(first) {
            replicate if cell.replicates.contains(&replicate) => Ok(cell.first_run + replicate - first),
            replicate => Err(Error::input(format!(
                "there is no replicate {replicate}: they go from {first} to {last}"
            ))),
        }
    }

    /// The status of a run that did not succeed, its cause, and the command that repeats it. `aside` ends the first line.
    pub fn describe_failure(&self, run: usize, record: &Record, aside: &str) -> String {
        let cause = record.error.as_deref().unwrap_or_default().replace('\n', "\n    ");
        let repeat =
            self.debug_command(run).map_or(String::new(), |command| format!("\n    To repeat it: {command}"));
        format!("{}: {}{aside}\n    {cause}{repeat}", record.status.name(), self.describe(run))
    }

    /// `None` for a run that the spec and the flags alone do not lead to.
    fn debug_command(&self, run: usize) -> Option<String> {
        let (cell, invocation) = (self.cell_of(run), &self.spec.invocation);
        if cell.is_confirmation || self.spec.is_reading || matches!(invocation.mode, Mode::Tune { .. }) {
            return None;
        }
        let mut words = vec!["repro".into(), "debug".into(), invocation.spec.clone()];
        words.extend(invocation.mode.with().into_iter().flat_map(|file| ["--with".into(), file.into()]));
        words.extend(invocation.flags());
        let mut cells: Vec<&PlannedCell> = self.cells.iter().filter(|cell| !cell.is_confirmation).collect();
        for (column, (name, value)) in self.columns.iter().zip(&cell.identity).enumerate() {
            if cells.iter().any(|other| other.identity[column] != *value) {
                cells.retain(|other| other.identity[column] == *value);
                words.extend(flag(name, &value.to_string()));
            }
        }
        words.extend(["--replicate".into(), cell.replicate(run).to_string()]);
        Some(shell_words(&words))
    }
}

fn values_of(cells: &[&PlannedCell], column: usize) -> IndexSet<String> {
    cells.iter().map(|cell| cell.identity[column].to_string()).collect()
}

fn flag(column: &str, value: &str) -> Vec<String> {
    match column {
        "instance" | "algorithm" if !value.starts_with('-') => vec![format!("--{column}"), value.into()],
        _ => vec!["--where".into(), format!("{column}={value}")],
    }
}
