//! The rows of an imported table by instance and algorithm, and what a column holds.

use std::borrow::Cow;

use indexmap::IndexMap;

use super::{layout::Layout, words};
use crate::{
    Value,
    formats::{
        columns::flag,
        printed::{PrintedColumn, PrintedTable},
    },
    spec::import::Role,
};

/// An instance, an algorithm and the values of the further keys.
pub type BlockKey<'a> = (Cow<'a, str>, Cow<'a, str>, Vec<Value>);

/// The rows of each combination of instance, algorithm and keys. In a wide table, the algorithm is empty.
pub struct Blocks<'a>(pub IndexMap<BlockKey<'a>, Vec<usize>>);

impl<'a> Blocks<'a> {
    pub fn of(table: &'a PrintedTable, layout: &Layout) -> Self {
        let name = |role: Role, row: usize| {
            let parts = layout
                .all(role)
                .map(|column| table.columns[column].text(row))
                .filter(|text| !text.is_empty());
            parts.map(Cow::from).reduce(|name, part| format!("{name} {part}").into()).unwrap_or_default()
        };
        let mut blocks = IndexMap::<_, Vec<usize>>::new();
        for row in 0..table.row_count() {
            let keys = layout.keys.values().map(|&column| value(&table.columns[column], row)).collect();
            let key = (name(Role::Instance, row), name(Role::Algorithm, row), keys);
            match blocks.last_mut().filter(|(last, _)| **last == key) {
                Some((_, rows)) => rows.push(row),
                None => blocks.entry(key).or_default().push(row),
            }
        }
        Self(blocks)
    }
}

pub fn value(column: &PrintedColumn, row: usize) -> Value {
    match column.number(row).filter(|_| !column.has_words || holds_results(column)) {
        Some(number) => number.into(),
        None if !column.has_words => Value::Missing,
        None => Value::infer(column.text(row)),
    }
}

/// Whether it holds numbers, apart from some words for runs that have none.
pub fn holds_results(column: &PrintedColumn) -> bool {
    let is_failure = |text: &str| words::is_failure(text, false);
    if !column.has_words || !column.has_numbers() {
        return column.has_numbers() || (column.has_words && column.sample().all(is_failure));
    }
    let words = column.sample().filter(|text| text.starts_with(char::is_alphabetic) && !is_failure(text));
    2 * words.count() <= column.sample().count()
}

pub fn is_flag(column: &PrintedColumn) -> bool {
    column.sample().next().is_some() && column.sample().all(|text| flag(text).is_some())
}
