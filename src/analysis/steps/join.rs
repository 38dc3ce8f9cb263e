//! The steps that add the columns of another table: `join` and `beside`.

use std::collections::{BTreeSet, HashSet};

use indexmap::IndexMap;

use super::check_size;
use crate::{
    Error, Result, Table, Value,
    spec::steps::PUBLISHED_PREFIX,
    suggest,
    table::Row,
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

type Key = Vec<String>;

/// Each row's key as text, so that the label "1" meets the number that a CSV file makes of it. A published
/// cell such as `4.10` or `30%` keeps its own spelling if the other table has that label.
fn spelt(table: &Table, key: &[usize], other: &Table, other_key: &[usize]) -> Vec<Key> {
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
fn warn_of_strays(table: &Table, key: &[usize], keys: &[Key], others: &[Key], strays: Strays) {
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
            // A row that joins a random run to something fixed stands for that run.
            let run = [row.run, partner.run].into_iter().flatten().find(|run| run.is_random).or(row.run);
            joined.push_run(
                row.basis.max(partner.basis),
                run,
                [row.cells.clone(), partner.pick(&added)].concat(),
            );
        }
    }
    Ok(joined)
}

/// Warns of each column of numbers in a user's published table that no check of the cells would see.
fn warn_of_unmatched_columns(measured: &Table, published: &Table) {
    let names: Vec<&str> = measured.columns.iter().map(String::as_str).collect();
    for (column, name) in published.columns.iter().enumerate() {
        let number = published.rows().map(|cells| &cells[column]).find(|cell| cell.as_number().is_some());
        let is_unmatched = measured.find(name).is_none() && !measured.is_open() && !name.ends_with("_spread");
        if let Some(origin) = number.filter(|_| is_unmatched).and_then(Value::origin) {
            let mut message =
                format!("the published column `{}` has no measured column beside it", excerpt(name));
            message.extend(
                suggest::nearest(name, &names).map(|nearest| format!("; the nearest name is `{nearest}`")),
            );
            warn(origin, message);
        }
    }
}

/// Puts `published_x` in front of each column `x` that both tables have. A published row that meets no
/// measured row is kept, with empty measured cells, so that no check passes by overlooking it.
pub fn beside(
    measured: &Table,
    published: &Table,
    on: Option<&[String]>,
    keys: &[&String],
    name: &str,
    strays: Strays,
) -> Result<Table> {
    let shared: Vec<&String> =
        measured.columns.iter().filter(|column| published.find(column).is_some()).collect();
    let on: Vec<String> = match on {
        Some(on) => on.to_vec(),
        None => {
            shared.iter().filter(|column| keys.contains(column)).map(|column| column.to_string()).collect()
        }
    };
    let compared: Vec<&String> = shared.into_iter().filter(|column| !on.contains(column)).collect();
    let columns = format!("`{name}` has the columns {}", published.columns.join(", "));
    if compared.is_empty() && !measured.is_open() {
        return Err(Error::input(format!("no measured column has the name of a published one: {columns}")));
    }
    let (ours, theirs) = (
        measured.positions(&on)?,
        published.positions(&on).map_err(|error| error.context(format_args!("in `{name}`")))?,
    );
    let our_keys = spelt(measured, &ours, published, &theirs);
    let their_keys = spelt(published, &theirs, measured, &ours);
    let mut seen = HashSet::new();
    if let Some(key) = their_keys.iter().find(|key| !seen.insert(*key)) {
        let key = if on.is_empty() { String::new() } else { format!(" for {}", key.join(", ")) };
        return Err(Error::input(format!(
            "`{name}` has several rows{key}: name the columns that tell them apart with `on`; {columns}"
        )));
    }

    if strays != Strays::Ignored {
        warn_of_strays(published, &theirs, &their_keys, &our_keys, Strays::Unexpected);
        warn_of_unmatched_columns(measured, published);
    }
    let mut all = measured.clone();
    let met: HashSet<&Key> = our_keys.iter().collect();
    let mut unmet = Table::new(&on);
    for (row, _) in published.rows.iter().zip(&their_keys).filter(|(_, key)| !met.contains(key)) {
        unmet.push_on(row.basis, row.pick(&theirs));
    }
    all.append(unmet);
    let joined = join(&all, published, &on, PUBLISHED_PREFIX, name, Strays::Ignored)?;

    let mut order = Vec::new();
    for (position, column) in measured.columns.iter().enumerate() {
        let twin = format!("{PUBLISHED_PREFIX}{column}");
        order.extend(
            joined.columns.iter().rposition(|other| *other == twin).filter(|_| compared.contains(&column)),
        );
        order.push(position);
    }
    let mut table = Table::new(joined.names(&order));
    joined.rows.iter().for_each(|row| table.push_run(row.basis, row.run, row.pick(&order)));
    Ok(table)
}
