//! The step `join`, which adds the columns of another table.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::check_size;
use crate::{
    Result, Table, Value, suggest,
    table::{Row, trace::RunId},
    text::{excerpt, warning::warn},
};

/// A warning names this many rows, and counts the rest.
const MAX_NAMED_STRAYS: usize = 3;

pub type Key = Vec<String>;

/// One of two tables that are joined.
pub struct Keyed<'a> {
    table: &'a Table,
    /// The columns that it is joined on.
    pub columns: Vec<usize>,
    /// Each row's key as text, so that the label "1" matches the number that a CSV file makes of it.
    pub keys: Vec<Key>,
}

impl<'a> Keyed<'a> {
    pub fn pair(left: &'a Table, right: &'a Table, on: &[String], right_name: &str) -> Result<[Self; 2]> {
        let ours = left.positions(on)?;
        let theirs = right.positions(on).map_err(|error| error.context(format_args!("in `{right_name}`")))?;
        Ok([Self::new(left, &ours, right, &theirs), Self::new(right, &theirs, left, &ours)])
    }

    /// A published cell such as `4.10` or `30%` keeps its own spelling if the other table has that label.
    fn new(table: &'a Table, key: &[usize], other: &Table, other_key: &[usize]) -> Self {
        let labels = |&column: &usize| other.rows().filter_map(|cells| cells[column].as_text()).collect();
        let has_origins = table.rows().any(|cells| key.iter().any(|&at| cells[at].origin().is_some()));
        let labels: Vec<HashSet<&str>> = other_key.iter().filter(|_| has_origins).map(labels).collect();
        let spell = |at: usize, cell: &Value| match cell.origin() {
            Some(origin) if labels[at].contains(&*origin.written) => origin.written.to_string(),
            _ => cell.to_string(),
        };
        let key_of = |cells: &[Value]| (0..key.len()).map(|at| spell(at, &cells[key[at]])).collect();
        Self { table, columns: key.into(), keys: table.rows().map(key_of).collect() }
    }

    /// Warns of the rows of a user's published table that have no partner in `other`. If the spec has left
    /// rows out, such rows are expected, and it warns only if a row of `other` lacks a partner too.
    pub fn warn_of_strays(&self, other: &Self, are_expected: bool) {
        let [own, met]: [HashSet<&Key>; 2] = [self, other].map(|side| side.keys.iter().collect());
        let free: BTreeSet<String> = met.difference(&own).map(|key| key.join(", ")).collect();
        let origin = |cells: &'a [Value]| self.columns.iter().find_map(|&column| cells[column].origin());
        let unmet = self.table.rows().zip(&self.keys).filter(|(_, key)| !met.contains(key));
        let unmet = Vec::from_iter(unmet.filter_map(|(cells, key)| Some((origin(cells)?, key.join(", ")))));
        if unmet.is_empty() || (are_expected && free.is_empty()) {
            return;
        }
        let all: Vec<String> = other.keys.iter().map(|key| key.join(", ")).collect();
        let free: Vec<&str> = free.iter().map(String::as_str).collect();
        let all: Vec<&str> = all.iter().map(String::as_str).collect();
        for (position, (origin, name)) in unmet.iter().enumerate().take(MAX_NAMED_STRAYS) {
            let mut message = format!("the published row `{}` joins nothing", excerpt(name));
            let nearest = suggest::nearest(name, &free).or_else(|| suggest::nearest(name, &all));
            message.extend(nearest.map(|nearest| format!("; the nearest name is `{}`", excerpt(nearest))));
            if position + 1 == MAX_NAMED_STRAYS && unmet.len() > MAX_NAMED_STRAYS {
                message += &format!(" ({} such rows in all)", unmet.len());
            }
            warn(origin, message);
        }
    }
}

pub fn join(left: &Keyed, right: &Keyed, prefix: &str) -> Result<Table> {
    let mut partners = HashMap::<_, Vec<&Row>>::new();
    for (row, key) in right.table.rows.iter().zip(&right.keys) {
        partners.entry(key).or_default().push(row);
    }
    let added = right.table.other_than(&right.columns);
    let names = added.iter().map(|&column| format!("{prefix}{}", right.table.columns[column]));
    let mut joined = Table::new(left.table.columns.iter().cloned().chain(names));

    let nobody = Row { cells: vec![Value::Missing; right.table.columns.len()], ..Row::default() };
    let nobody = vec![&nobody];
    let matches: Vec<_> = left.keys.iter().map(|key| partners.get(key).unwrap_or(&nobody)).collect();
    check_size(matches.iter().map(|partners| partners.len() as f64).sum(), &joined)?;
    for (row, partners) in left.table.rows.iter().zip(matches) {
        for partner in partners {
            joined.rows.push(Row {
                basis: row.basis.max(partner.basis),
                run: RunId::of_any([row.run, partner.run].into_iter()),
                id: if partners.len() > 1 { row.id.branch(partner.id.name) } else { row.id },
                ..row.with([row.cells.clone(), partner.pick(&added)].concat())
            });
        }
    }
    Ok(joined)
}
