//! The step `join`, which adds the columns of another table.

use std::collections::{BTreeSet, HashSet};

use indexmap::IndexMap;

use super::check_size;
use crate::{
    Result, Table, Value, suggest,
    table::{Row, trace::RunId},
    text::{excerpt, warning::warn},
};

/// A warning names this many rows, and counts the rest.
const MAX_NAMED_STRAYS: usize = 3;

/// What to make of published rows that join nothing.
#[derive(Clone, Copy, PartialEq)]
pub enum Strays {
    Ignored,
    /// The spec has left rows out, so they earn a warning only if some other row lacks a partner too.
    Expected,
    Unexpected,
}

pub type Key = Vec<String>;

/// Each row's key as text, so that the label "1" meets the number that a CSV file makes of it. A published
/// cell such as `4.10` or `30%` keeps its own spelling if the other table has that label.
pub fn spelt(table: &Table, key: &[usize], other: &Table, other_key: &[usize]) -> Vec<Key> {
    let labels = |&column: &usize| other.rows().filter_map(|cells| cells[column].as_text()).collect();
    let has_origins = table.rows().any(|cells| key.iter().any(|&column| cells[column].origin().is_some()));
    let labels: Vec<HashSet<&str>> = other_key.iter().filter(|_| has_origins).map(labels).collect();
    let spell = |at: usize, cell: &Value| match cell.origin() {
        Some(origin) if labels[at].contains(&*origin.written) => origin.written.to_string(),
        _ => cell.to_string(),
    };
    table
        .rows()
        .map(|cells| key.iter().enumerate().map(|(at, &column)| spell(at, &cells[column])).collect())
        .collect()
}

/// Warns of the rows of a user's published table whose keys are not among `others`.
pub fn warn_of_strays(table: &Table, key: &[usize], keys: &[Key], others: &[Key], strays: Strays) {
    let (own, met): (HashSet<&Key>, HashSet<&Key>) = (keys.iter().collect(), others.iter().collect());
    let free: BTreeSet<String> =
        others.iter().filter(|key| !own.contains(key)).map(|key| key.join(", ")).collect();
    let unmet = table.rows().zip(keys).filter(|(_, key)| !met.contains(key));
    let unmet: Vec<_> = unmet
        .filter_map(|(cells, own)| Some((key.iter().find_map(|&column| cells[column].origin())?, own)))
        .collect();
    if unmet.is_empty() || (strays == Strays::Expected && free.is_empty()) {
        return;
    }
    let all: Vec<String> = others.iter().map(|key| key.join(", ")).collect();
    let nearest = |name: &str| {
        let among = |names: Vec<&String>| {
            suggest::nearest(name, &names.into_iter().map(String::as_str).collect::<Vec<_>>()).map(excerpt)
        };
        among(free.iter().collect()).or_else(|| among(all.iter().collect()))
    };
    for (position, (origin, key)) in unmet.iter().enumerate().take(MAX_NAMED_STRAYS) {
        let name = key.join(", ");
        let mut message = format!("the published row `{}` joins nothing", excerpt(&name));
        message.extend(nearest(&name).map(|nearest| format!("; the nearest name is `{nearest}`")));
        if position + 1 == MAX_NAMED_STRAYS && unmet.len() > MAX_NAMED_STRAYS {
            message += &format!(" ({} such rows in all)", unmet.len());
        }
        warn(origin, message);
    }
}

pub fn join(
    left: &Table,
    right: &Table,
    on: &[String],
    prefix: &str,
    right_name: &str,
    strays: Strays,
) -> Result<Table> {
    let left_key = left.positions(on)?;
    let right_key = right.positions(on).map_err(|error| error.context(format_args!("in `{right_name}`")))?;
    let left_keys = spelt(left, &left_key, right, &right_key);
    let right_keys = spelt(right, &right_key, left, &left_key);
    if strays != Strays::Ignored {
        warn_of_strays(right, &right_key, &right_keys, &left_keys, strays);
        warn_of_strays(left, &left_key, &left_keys, &right_keys, Strays::Unexpected);
    }
    let mut partners = IndexMap::<_, Vec<&Row>>::new();
    for (row, key) in right.rows.iter().zip(right_keys) {
        partners.entry(key).or_default().push(row);
    }
    let added = right.other_than(&right_key);
    let names = added.iter().map(|&column| format!("{prefix}{}", right.columns[column]));
    let mut joined = Table::new(left.columns.iter().cloned().chain(names));

    let nobody = Row { cells: vec![Value::Missing; right.columns.len()], ..Row::default() };
    let nobody = vec![&nobody];
    let matches: Vec<_> = left_keys.iter().map(|key| partners.get(key).unwrap_or(&nobody)).collect();
    check_size(matches.iter().map(|partners| partners.len() as f64).sum(), &joined)?;
    for (row, partners) in left.rows.iter().zip(matches) {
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
