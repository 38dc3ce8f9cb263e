//! How the evidence names a row of a check.

use std::{rc::Rc, sync::Arc};

use crate::{
    Result, Table, Value,
    analysis::catalog::Catalog,
    spec::{Spec, claims::Check},
};

/// Some columns of a check's table.
#[derive(Clone)]
pub struct RowLabels(Rc<Table>, Arc<Spec>);

impl RowLabels {
    /// By the check's `at`, or else by those columns that name a row and differ between the rows.
    pub fn of(catalog: &Catalog, check: &Check, table: &Table) -> Result<Self> {
        if !check.at.is_empty() {
            return Ok(Self::by(catalog, table, &table.positions(&check.at)?));
        }
        let is_key = |name: &String| table.history.keys.contains(name) || name == "replicate";
        let differs = |column: usize| table.rows().any(|cells| cells[column] != table.rows[0].cells[column]);
        let columns =
            (0..table.columns.len()).filter(|&column| is_key(&table.columns[column]) && differs(column));
        Ok(Self::by(catalog, table, &columns.collect::<Vec<_>>()))
    }

    pub fn by(catalog: &Catalog, table: &Table, columns: &[usize]) -> Self {
        let mut labels = Table::new(table.names(columns));
        table.rows.iter().for_each(|row| labels.push(row.pick(columns)));
        Self(Rc::new(labels), Arc::clone(&catalog.data.spec))
    }

    /// The cells that these rows have in common.
    fn cells<'a>(&'a self, rows: &'a [usize]) -> impl Iterator<Item = (&'a String, &'a Value)> {
        let cell = |row: usize, column: usize| &self.0.rows[row].cells[column];
        let is_common =
            move |&column: &usize| rows.iter().all(|&row| cell(row, column) == cell(rows[0], column));
        let common = (0..self.0.columns.len()).filter(is_common);
        common
            .map(move |column| (&self.0.columns[column], cell(rows[0], column)))
            .filter(|(_, cell)| !cell.is_missing())
    }

    pub fn in_words(&self, name: &str) -> String {
        in_words(&self.1, name)
    }

    /// "instance = eil51, p = 0.1".
    pub fn key(&self, rows: &[usize]) -> String {
        self.cells(rows).map(|(name, cell)| format!("{name} = {cell}")).collect::<Vec<_>>().join(", ")
    }

    /// " (eil51, p = 0.1)", or nothing if no column names the row.
    pub fn words(&self, rows: &[usize]) -> String {
        let part = |(name, cell): (&String, &Value)| match cell.as_text() {
            Some(text) if text.starts_with(char::is_alphabetic) => {
                self.1.labels.get(text).map_or(text, String::as_str).to_string()
            }
            _ => format!("{} = {cell}", self.in_words(name)),
        };
        match self.cells(rows).map(part).collect::<Vec<_>>().join(", ") {
            nowhere if nowhere.is_empty() => nowhere,
            place => format!(" ({place})"),
        }
    }
}

/// A column's label, or else its name as words. An expression stays as it is.
pub fn in_words(spec: &Spec, name: &str) -> String {
    match spec.labels.get(name) {
        Some(label) => label.clone(),
        None if name.chars().all(|letter| letter.is_alphanumeric() || letter == '_') => {
            name.replace('_', " ")
        }
        None => name.into(),
    }
}
