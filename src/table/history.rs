//! What a table remembers of the steps that made it.

use std::{collections::HashMap, sync::Arc};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Row, Table, Value, grounds::Grounds};

#[derive(Debug, Clone, Default)]
pub struct History {
    /// The columns that are known to name a row: those that identify a run, and those grouped by.
    pub keys: Vec<String>,
    /// Whether each row is still a row of `runs`.
    pub is_of_runs: bool,
    /// Whether a `where` may have left rows out.
    pub is_filtered: bool,
    /// The names of the columns that `unpivot` or `effects` turned into values.
    pub former_columns: Vec<String>,
    /// The published columns that `beside` dropped, because no measured column has their names.
    pub unmatched: Vec<String>,
    /// What decided the order of the rows.
    pub order: Grounds,
    /// What decided which rows and columns there are, and their order.
    pub shape: Grounds,
    pub filters: Vec<Arc<Filter>>,
    pub layout: Layout,
}

/// What the steps say of how a table is printed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Layout {
    /// For each column from a pivot of several values, the heading that it stands under, and its value.
    pub groups: IndexMap<String, [String; 2]>,
    /// The name of the rows that pool the others.
    pub total: Option<String>,
}

impl History {
    /// Notes that `grounds` had a part in deciding the rows, the columns or their order.
    pub fn shaped_by(&mut self, grounds: &Grounds) {
        self.shape = self.shape.and(grounds);
    }
}

impl Layout {
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }
}

/// Two tables are equal if their cells are, however they were made.
impl PartialEq for History {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A `where` whose tests have grounds, and how it treated the rows of each key. A later statistic rests
/// on those tests too, because it lacks the rows that they dropped.
#[derive(Debug)]
pub struct Filter {
    columns: Vec<String>,
    tested: Vec<(Vec<Value>, Selection)>,
}

/// How some rows were chosen.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    /// What the tests of all rows rest on, kept or not.
    pub grounds: Grounds,
    /// Whether a test with grounds left a row out.
    pub has_dropped: bool,
}

impl Selection {
    /// From each row's test, and whether the row was kept.
    pub fn of(tests: &[&(Value, bool)]) -> Self {
        Self {
            has_dropped: tests.iter().any(|(test, is_kept)| !is_kept && !test.grounds().is_empty()),
            grounds: Grounds::of_all(tests.iter().map(|(test, _)| test.grounds())),
        }
    }

    pub fn of_all(all: &[&Self]) -> Self {
        Self {
            has_dropped: all.iter().any(|own| own.has_dropped),
            grounds: Grounds::of_all(all.iter().map(|own| &own.grounds)),
        }
    }
}

impl Filter {
    /// `tests` has each row's test, and whether the row was kept. `None` if no test rests on anything.
    pub fn of(table: &Table, tests: &[(Value, bool)]) -> Option<Self> {
        let key: Vec<usize> = table.history.keys.iter().filter_map(|name| table.find(name)).collect();
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for (row, test) in table.rows.iter().zip(tests).filter(|(_, (test, _))| !test.grounds().is_empty()) {
            groups.entry(row.pick(&key)).or_default().push(test);
        }
        let tested = Vec::from_iter(groups.into_iter().map(|(key, tests)| (key, Selection::of(&tests))));
        (!tested.is_empty()).then(|| Self { columns: table.names(&key), tested })
    }
}

impl Table {
    /// For any row, how the rows that share its values in the columns `by` were chosen.
    pub(crate) fn selections(&self, by: &[usize]) -> impl Fn(Option<&Row>) -> Selection + use<> {
        let project = |filter: &Arc<Filter>| {
            let position =
                |column: usize| filter.columns.iter().position(|name| *name == self.columns[column]);
            let (ours, theirs): (Vec<usize>, Vec<usize>) =
                by.iter().filter_map(|&column| Some((column, position(column)?))).unzip();
            let mut groups = HashMap::<Vec<Value>, Vec<&Selection>>::new();
            for (key, selection) in &filter.tested {
                groups.entry(theirs.iter().map(|&at| key[at].clone()).collect()).or_default().push(selection);
            }
            let merged = groups.into_iter().map(|(key, all)| (key, Selection::of_all(&all)));
            (ours, merged.collect::<HashMap<_, _>>())
        };
        let (filters, by): (Vec<_>, _) = (self.history.filters.iter().map(project).collect(), by.to_vec());
        move |row| {
            let key = |columns: &[usize]| row.map(|row| row.pick(columns)).unwrap_or_default();
            // A key that rests on runs decides which group a row is in, as a filter does.
            let grounds = Grounds::of_all(key(&by).iter().map(Value::grounds));
            let keys = Selection { has_dropped: !grounds.is_empty(), grounds };
            let filtered = filters.iter().filter_map(|(columns, groups)| groups.get(&key(columns)));
            Selection::of_all(&Vec::from_iter(filtered.chain([&keys])))
        }
    }
}
