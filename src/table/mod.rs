//! Tables: what runs become, what specs transform and what reports print.

mod basis;
pub(crate) mod grounds;
pub(crate) mod history;
mod limits;
pub(crate) mod number;
pub(crate) mod sense;
pub(crate) mod trace;
pub(crate) mod typed;
mod value;

pub use basis::{Basis, Provenance};
pub use limits::Limits;
pub use sense::Sense;
use serde::{Deserialize, Serialize};
pub(crate) use value::Estimate;
pub use value::Value;

use crate::{Result, suggest};

/// The name of the column that stands for all those not yet known; see [`Table::opened`].
const ANY_COLUMN: &str = "\0";

/// Named columns and rows of [`Value`]s.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Row>,
    #[serde(skip)]
    pub(crate) history: Box<history::History>,
}

/// A row remembers the weakest basis of its cells, through every step that reshapes it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Row {
    pub cells: Vec<Value>,
    #[serde(skip)]
    pub basis: Basis,
    #[serde(skip)]
    pub run: Option<trace::RunId>,
    #[serde(skip)]
    pub id: RowId,
    /// Whether it is a published row for which the study has no runs.
    #[serde(skip)]
    pub is_left_out: bool,
}

/// What finds a row again in a resample of the runs, however the steps sort or rename it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RowId {
    /// The instance and the cell of its first run, or else twice its position in its source.
    pub place: (u32, u32),
    pub name: u64,
}

impl RowId {
    pub fn at(place: (u32, u32)) -> Self {
        Self { place, name: place.1.into() }
    }

    /// For one of several rows that are made from this one.
    pub fn branch(self, branch: impl std::hash::Hash) -> Self {
        use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
        Self { name: BuildHasherDefault::<DefaultHasher>::new().hash_one((self.name, branch)), ..self }
    }
}

impl Table {
    /// A table with these columns and no rows.
    pub fn new<S: Into<String>>(columns: impl IntoIterator<Item = S>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Appends a row.
    ///
    /// # Panics
    /// If the row does not have one cell per column.
    pub fn push(&mut self, cells: impl IntoIterator<Item = Value>) {
        self.push_on(Basis::default(), cells);
    }

    /// The column names.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The rows, each with one cell per column.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Value]> {
        self.rows.iter().map(|row| row.cells.as_slice())
    }

    pub(crate) fn push_on(&mut self, basis: Basis, cells: impl IntoIterator<Item = Value>) {
        self.push_run(basis, None, cells);
    }

    pub(crate) fn push_run(
        &mut self,
        basis: Basis,
        run: Option<trace::RunId>,
        cells: impl IntoIterator<Item = Value>,
    ) {
        let cells: Vec<Value> = cells.into_iter().collect();
        assert_eq!(cells.len(), self.columns.len(), "a row needs one cell per column");
        let id = run.map(|run| RowId::at((run.instance, run.cell))).unwrap_or_default();
        self.rows.push(Row { cells, basis, run, id, is_left_out: false });
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column == name)
    }

    /// The position of a column, or an error naming the nearest one.
    pub(crate) fn column(&self, name: &str) -> Result<usize> {
        Self::column_among(&self.columns, name)
    }

    pub(crate) fn column_among(columns: &[String], name: &str) -> Result<usize> {
        let stands_for_it =
            |column: &String| column.strip_suffix(ANY_COLUMN).is_some_and(|prefix| name.starts_with(prefix));
        let found = columns
            .iter()
            .position(|column| column == name)
            .or_else(|| columns.iter().position(stands_for_it));
        found.ok_or_else(|| {
            suggest::unknown("column", name, columns.iter().filter(|column| !column.ends_with(ANY_COLUMN)))
        })
    }

    /// The same table, accepting any further column name: for checking a spec before its counters are known.
    pub(crate) fn opened(mut self) -> Self {
        self.add_column(ANY_COLUMN);
        self
    }

    pub(crate) fn is_open(&self) -> bool {
        self.columns.iter().any(|name| name.ends_with(ANY_COLUMN))
    }

    /// A name that two columns have.
    pub(crate) fn repeated_column(&self) -> Option<&String> {
        let mut seen = std::collections::HashSet::new();
        self.columns.iter().find(|name| !name.ends_with(ANY_COLUMN) && !seen.insert(*name))
    }

    pub(crate) fn positions(&self, names: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        names.iter().map(|name| self.column(name.as_ref())).collect()
    }

    pub(crate) fn names(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.columns[column].clone()).collect()
    }

    /// The positions of all columns but these.
    pub(crate) fn other_than(&self, columns: &[usize]) -> Vec<usize> {
        (0..self.columns.len()).filter(|column| !columns.contains(column)).collect()
    }

    /// Adds an empty column, and returns its position.
    pub(crate) fn add_column(&mut self, name: &str) -> usize {
        self.columns.push(name.into());
        self.rows.iter_mut().for_each(|row| row.cells.push(Value::Missing));
        self.columns.len() - 1
    }

    pub(crate) fn remove_column(&mut self, name: &str) {
        if let Some(column) = self.find(name) {
            self.columns.remove(column);
            self.rows.iter_mut().for_each(|row| drop(row.cells.remove(column)));
        }
    }

    /// The weakest basis of these rows.
    pub(crate) fn basis_of(&self, rows: &[usize]) -> Basis {
        rows.iter().map(|&row| self.rows[row].basis).max().unwrap_or_default()
    }

    /// One row, with no cells yet, that stands for these.
    pub(crate) fn merged(&self, rows: &[usize]) -> Row {
        let members = || rows.iter().map(|&row| &self.rows[row]);
        Row {
            cells: Vec::new(),
            basis: self.basis_of(rows),
            run: trace::RunId::of_all(members().map(|row| row.run)),
            id: members().map(|row| row.id).min().unwrap_or_default(),
            is_left_out: members().all(|row| row.is_left_out),
        }
    }

    /// The weakest basis of any row.
    pub(crate) fn basis(&self) -> Basis {
        self.rows.iter().map(|row| row.basis).max().unwrap_or_default()
    }

    /// Row positions by their values in `key`, in order of first appearance.
    pub(crate) fn groups(&self, key: &[usize]) -> indexmap::IndexMap<Vec<Value>, Vec<usize>> {
        let mut groups = indexmap::IndexMap::<_, Vec<_>>::new();
        for (position, row) in self.rows.iter().enumerate() {
            groups.entry(row.pick(key)).or_default().push(position);
        }
        groups
    }

    /// An array with one object per row.
    pub(crate) fn to_json(&self) -> serde_json::Value {
        let object = |cells: &[Value]| {
            let fields =
                self.columns.iter().zip(cells).map(|(name, cell)| (name.clone(), serde_json::json!(cell)));
            serde_json::Value::Object(fields.collect())
        };
        self.rows().map(object).collect()
    }

    /// Adds the rows of `other`, matching columns by name and leaving the rest empty.
    pub(crate) fn append(&mut self, other: Table) {
        let targets: Vec<usize> = other
            .columns
            .iter()
            .map(|name| self.find(name).unwrap_or_else(|| self.add_column(name)))
            .collect();
        for row in other.rows {
            let mut cells = vec![Value::Missing; self.columns.len()];
            for (cell, &target) in row.cells.into_iter().zip(&targets) {
                cells[target] = cell;
            }
            self.rows.push(Row { cells, ..row });
        }
    }

    /// Adds the rows of `detail`, each behind the same identity. Where a name is in both,
    /// the identity's column stays and the other gets the prefix `own_`.
    pub(crate) fn append_under(&mut self, identity: &[(&str, Value)], basis: Basis, detail: &Table) {
        let is_taken = |name: &str| identity.iter().any(|(taken, _)| *taken == name);
        let own = detail
            .columns
            .iter()
            .map(|name| if is_taken(name) { format!("own_{name}") } else { name.clone() });
        let mut block = Table::new(identity.iter().map(|(name, _)| name.to_string()).chain(own));
        for cells in detail.rows() {
            block.push_on(basis, identity.iter().map(|(_, value)| value).chain(cells).cloned());
        }
        self.append(block);
    }
}

impl Row {
    /// The same row with other cells.
    pub fn with(&self, cells: impl IntoIterator<Item = Value>) -> Self {
        Self { cells: cells.into_iter().collect(), ..*self }
    }

    pub fn pick(&self, columns: &[usize]) -> Vec<Value> {
        columns.iter().map(|&column| self.cells[column].clone()).collect()
    }
}
