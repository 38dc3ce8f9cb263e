//! An instance: a 0-1 matrix, a cost for each column, and the names that users give to both.

pub(super) mod matrix;
pub(super) mod nodes;
pub(super) mod optima;

use std::sync::OnceLock;

use matrix::Matrix;
use serde_json::Value as Json;

use super::Layout;
use crate::{Error, Id, Ids, Known, Limits, Provenance, Result, Value, parameters};

parameters! {
    /// What can be changed about an instance.
    pub struct Settings {
        /// The layout of an OR-Library file; needed only if its numbers fit both.
        layout: Option<Layout> = None,
        /// For `blocks-SEED-ROW`: how far costs stray from their mean, as a share of it (0.4 if left out).
        spread: Option<f64> = None => Limits::at_least(0.0).at_most(1.0),
    }
}

impl Settings {
    pub(super) fn refuse_spread(&self) -> Result<()> {
        match self.spread {
            Some(_) => Err(Error::input("`spread` applies only to the instances `blocks-SEED-ROW`")),
            None => Ok(()),
        }
    }
}

/// A set covering instance. Rows and columns are positions, counted from 0.
#[derive(Debug, Clone)]
pub struct SetCover {
    pub(super) matrix: Matrix,
    /// The names of a table's nodes. Without them, rows and columns are numbered from 1.
    pub(super) ids: Option<Ids>,
    pub(super) provenance: Provenance,
    pub(super) known: OnceLock<Option<Known>>,
}

impl SetCover {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.matrix.columns()
    }

    /// The cost of a column.
    pub fn cost(&self, column: usize) -> f64 {
        self.matrix.units.to_cost(self.matrix.costs[column])
    }

    /// The rows that a column covers, in rising order.
    pub fn rows_of(&self, column: usize) -> impl ExactSizeIterator<Item = usize> {
        self.matrix.by_column[column].iter().map(|&row| row as usize)
    }

    /// The columns that cover a row, in rising order. There is at least one.
    pub fn columns_of(&self, row: usize) -> impl ExactSizeIterator<Item = usize> {
        self.matrix.by_row[row].iter().map(|&column| column as usize)
    }

    pub(super) fn new(matrix: Matrix) -> Self {
        Self { matrix, ids: None, provenance: Provenance::original(), known: OnceLock::new() }
    }

    pub(super) fn of_nodes((matrix, ids): (Matrix, Ids)) -> Self {
        Self { ids: Some(ids), ..Self::new(matrix) }
    }

    pub(super) fn with_provenance(self, provenance: Provenance) -> Self {
        Self { provenance, ..self }
    }

    /// Whether rows and columns are the same nodes, each of which covers itself.
    pub(super) fn is_node_instance(&self) -> bool {
        let covers_itself = |node| self.matrix.rows_of(node).binary_search(&node).is_ok();
        self.rows() == self.columns() && (0..self.rows() as u32).all(covers_itself)
    }

    /// What users call the row or column at `position`.
    pub(super) fn id(&self, position: u32) -> Value {
        self.ids.as_ref().map_or_else(|| (position + 1).into(), |ids| (&ids[position as usize]).into())
    }

    pub(super) fn numbered_column(&self, id: &Json) -> Result<usize> {
        let id = match id {
            Json::Number(number) => Id::parse(&number.to_string()),
            Json::String(text) => Id::parse(text),
            other => return Err(Error::input(format!("expected the number of a column, found {other}"))),
        };
        let number =
            Value::from(&id).as_number().filter(|number| (1.0..=self.columns() as f64).contains(number));
        number
            .map(|number| number as usize - 1)
            .ok_or_else(|| Error::infeasible(format!("the instance has no column {id}")))
    }
}
