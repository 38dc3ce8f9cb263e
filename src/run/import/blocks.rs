//! The rows of an imported table by instance and algorithm, and what a column holds.

use std::borrow::Cow;

use indexmap::IndexMap;

use super::{layout::Layout, words};
use crate::{
    Value,
    formats::{columns::flag, printed::PrintedColumn},
    spec::import::Role,
};

/// The rows of each combination of instance, algorithm and further keys. In a wide table, the algorithm is empty.
pub type Blocks<'a> = IndexMap<(Cow<'a, str>, Cow<'a, str>, Vec<Value>), Vec<usize>>;

impl<'a> Layout<'a> {
    pub fn blocks(&self) -> Blocks<'a> {
        let name = |role: Role, row: usize| {
            let parts = self.texts(role, row).filter(|text| !text.is_empty());
            parts.map(Cow::from).reduce(|name, part| format!("{name} {part}").into()).unwrap_or_default()
        };
        let keys = Vec::from_iter(self.keys.values().map(|&column| self.table[column].value_by_row()));
        let mut blocks = Blocks::new();
        for row in self.table.rows() {
            let keys = keys.iter().map(|value| value(row)).collect();
            let key = (name(Role::Instance, row), name(Role::Algorithm, row), keys);
            match blocks.last_mut().filter(|(last, _)| **last == key) {
                Some((_, rows)) => rows.push(row),
                None => blocks.entry(key).or_default().push(row),
            }
        }
        blocks
    }
}

impl PrintedColumn {
    /// Gives the value of a row. What the column holds is decided once.
    pub(super) fn value_by_row(&self) -> impl Fn(usize) -> Value {
        let has_numbers = !self.has_words || self.holds_results();
        move |row| match self.number(row).filter(|_| has_numbers) {
            Some(number) => number.into(),
            None if !self.has_words => Value::Missing,
            None => Value::infer(self.text(row)),
        }
    }

    /// Whether it holds numbers, apart from some words for runs that have none.
    pub(super) fn holds_results(&self) -> bool {
        let is_failure = |text: &str| words::is_failure(text, false);
        if !self.has_words || !self.has_numbers() {
            return self.has_numbers() || (self.has_words && self.sample().all(is_failure));
        }
        let words = self.sample().filter(|text| text.starts_with(char::is_alphabetic) && !is_failure(text));
        2 * words.count() <= self.sample().count()
    }

    pub(super) fn is_flag(&self) -> bool {
        self.sample().next().is_some() && self.sample().all(|text| flag(text).is_some())
    }
}
