//! The step `beside`, which sets a paper's numbers beside ours.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::join::{Key, Keyed, join};
use crate::{
    Error, Result, Table, Value,
    analysis::{catalog::Catalog, dataset::Dataset},
    spec::steps::PUBLISHED_PREFIX,
    suggest,
    table::{Row, history::History, trace::Origin},
    text::{excerpt, warning::warn},
};

/// Puts `published_x` in front of each column `x` that both tables have. A published row that meets no
/// measured row is kept, with empty measured cells, so that no check overlooks it.
pub fn beside(
    measured: &Table,
    published: &Table,
    on: Option<&[String]>,
    name: &str,
    catalog: &Catalog,
    history: &mut History,
) -> Result<Table> {
    let columns = format!("`{name}` has the columns {}", published.columns.join(", "));
    let keys = &measured.history.keys;
    let renamed = renamed(published, measured);
    let mut by_method =
        measured.columns.iter().filter(|own| keys.contains(own) && renamed.find(own).is_none());
    let stacked = by_method.find_map(|column| Some((column, stacked(&renamed, measured, column)?)));
    let published = stacked.as_ref().map_or(&renamed, |(_, table)| table);

    let shared = measured.columns.iter().filter(|column| published.find(column).is_some());
    let on: IndexSet<&String> = match on {
        Some(on) => on.iter().chain(stacked.as_ref().map(|(column, _)| *column)).collect(),
        None => shared.clone().filter(|column| keys.contains(column)).collect(),
    };
    let compared: Vec<&String> = shared.filter(|column| !on.contains(column)).collect();
    let on: Vec<String> = on.into_iter().cloned().collect();
    if compared.is_empty() && !measured.is_open() {
        return Err(Error::input(format!("no measured column has the name of a published one: {columns}")));
    }
    let [ours, theirs] = Keyed::pair(measured, published, &on, name)?;
    let mut seen = HashSet::new();
    if let Some(key) = theirs.keys.iter().find(|key| !seen.insert(*key)) {
        let key = if on.is_empty() { String::new() } else { format!(" for {}", key.join(", ")) };
        return Err(Error::input(format!(
            "`{name}` has several rows{key}: name the columns that tell them apart with `on`; {columns}"
        )));
    }

    let (met, has_runs): (HashSet<&Key>, _) = (ours.keys.iter().collect(), has_runs(catalog.data, &on));
    let mut unmet = Table::new(&on);
    for (row, key) in published.rows.iter().zip(&theirs.keys).filter(|(_, key)| !met.contains(key)) {
        let id = row.id.branch(name);
        unmet.rows.push(Row { id, is_left_out: !has_runs(key), ..row.with(row.pick(&theirs.columns)) });
    }
    let unmatched = unmatched_columns(measured, published);
    history.unmatched.extend(unmatched.iter().map(|(name, _)| name.to_string()));
    if catalog.warns() {
        theirs.warn_of_strays(&ours, unmet.rows.iter().all(|row| row.is_left_out));
        warn_of_unmatched(&unmatched, measured);
    }
    let mut all = measured.clone();
    all.append(unmet);
    let [ours, theirs] = Keyed::pair(&all, published, &on, name)?;
    let joined = join(&ours, &theirs, PUBLISHED_PREFIX)?;

    let mut order = Vec::new();
    for (position, column) in measured.columns.iter().enumerate() {
        let twin = format!("{PUBLISHED_PREFIX}{column}");
        let twin = joined.columns.iter().rposition(|other| *other == twin);
        order.extend(twin.filter(|_| compared.contains(&column)));
        order.push(position);
    }
    let rows = joined.rows.iter().map(|row| row.with(row.pick(&order))).collect();
    Ok(Table { rows, ..Table::new(joined.names(&order)) })
}

/// A name without its case and punctuation. A name with no letter or digit, such as `#`, stays.
fn folded(name: &str) -> String {
    let letters: String = name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    if letters.is_empty() { name.into() } else { letters }
}

/// The published table, with our spelling for the columns that differ from ours only in case and punctuation.
fn renamed(published: &Table, measured: &Table) -> Table {
    let mut table = published.clone();
    for ours in measured.columns.iter().filter(|ours| published.find(ours).is_none()) {
        let is_alike = |name: &String| folded(name) == folded(ours) && measured.find(name).is_none();
        let alike: Vec<usize> = (0..table.columns.len()).filter(|&at| is_alike(&table.columns[at])).collect();
        if let [only] = alike[..] {
            table.columns[only].clone_from(ours);
        }
    }
    table
}

/// A wide table as a long one, if it has columns such as `ga_best` where we have the column `best` and the
/// value `GA` in the column `labels`. Before any run there are no values, so any name may be one.
fn stacked(published: &Table, measured: &Table, labels: &str) -> Option<Table> {
    let is_measure = |name: &&String| !measured.history.keys.contains(name) && published.find(name).is_none();
    let free = || (0..published.columns.len()).filter(|&at| measured.find(&published.columns[at]).is_none());
    let find = |label: Option<&Value>, measure: &str| {
        let (label, measure) = (label.map(|label| folded(&label.to_string())), folded(measure));
        free().find(|&at| {
            let name = folded(&published.columns[at]);
            let mut rests = [name.strip_suffix(&measure), name.strip_prefix(&measure)].into_iter().flatten();
            rests.any(|rest| label.as_ref().map_or(!rest.is_empty(), |label| label == rest))
        })
    };
    let groups = measured.groups(&[measured.find(labels)?]);
    let mut known: Vec<Option<&Value>> = groups.keys().map(|key| Some(&key[0])).collect();
    known.extend(known.is_empty().then_some(None));
    let is_published = |measure: &&String| known.iter().any(|&label| find(label, measure).is_some());
    let measures = Vec::from_iter(measured.columns.iter().filter(is_measure).filter(is_published));
    let places = |label| measures.iter().map(|measure| find(label, measure)).collect::<Vec<_>>();
    let mut blocks: Vec<_> = known.into_iter().map(|label| (label, places(label))).collect();
    let methods = blocks.len();
    blocks.retain(|(_, places)| places.iter().any(Option::is_some));
    if blocks.is_empty() {
        return None;
    }

    // The columns of a method that we did not run are left out. But if one of our methods has no columns,
    // they may belong to it under another name. Then they stay, so that a warning names them.
    let is_of_a_method = |&at: &usize| {
        if blocks.len() < methods {
            return blocks.iter().any(|(_, places)| places.contains(&Some(at)));
        }
        let name = folded(&published.columns[at]);
        measures.iter().any(|measure| name.ends_with(&folded(measure)) || name.starts_with(&folded(measure)))
    };
    let kept = published.other_than(&free().filter(is_of_a_method).collect::<Vec<_>>());
    let names =
        published.names(&kept).into_iter().chain([labels.into()]).chain(measures.into_iter().cloned());
    let mut long = Table::new(names);
    for row in &published.rows {
        for (label, places) in blocks.iter().filter_map(|(label, places)| Some((label.as_ref()?, places))) {
            let cells = places.iter().map(|place| place.map(|at| row.cells[at].clone()).unwrap_or_default());
            let cells = row.pick(&kept).into_iter().chain([label.untraced()]).chain(cells);
            long.rows.push(Row { id: row.id.branch(label), ..row.with(cells) });
        }
    }
    Some(long)
}

/// Whether the study has runs with these values in the columns `on`, as far as those identify runs.
fn has_runs(data: &Dataset, on: &[String]) -> impl Fn(&Key) -> bool + use<> {
    let position = |name: &String| data.columns.iter().position(|column| column == name);
    let (ours, theirs): (Vec<usize>, Vec<usize>) =
        on.iter().enumerate().filter_map(|(at, name)| Some((at, position(name)?))).unzip();
    let keys = data.cells.iter().map(|cell| theirs.iter().map(|&at| cell.identity[at].to_string()).collect());
    let keys: HashSet<Key> = keys.collect();
    move |key| keys.contains(&ours.iter().map(|&at| key[at].clone()).collect::<Key>())
}

/// The columns of numbers in a user's published table that no check of the cells would see.
fn unmatched_columns<'a>(measured: &Table, published: &'a Table) -> Vec<(&'a String, &'a Origin)> {
    let unmatched = published.columns.iter().enumerate().filter_map(|(column, name)| {
        let number = published.rows().map(|cells| &cells[column]).find(|cell| cell.as_number().is_some())?;
        let is_unmatched = measured.find(name).is_none() && !measured.is_open() && !name.ends_with("_spread");
        Some((name, number.origin().filter(|_| is_unmatched)?))
    });
    unmatched.collect()
}

fn warn_of_unmatched(unmatched: &[(&String, &Origin)], measured: &Table) {
    let names: Vec<&str> = measured.columns.iter().map(String::as_str).collect();
    let Some((_, origin)) = unmatched.first() else { return };
    let all = excerpt(&Vec::from_iter(unmatched.iter().map(|(name, _)| name.as_str())).join(", "));
    let mut message = match unmatched.len() {
        1 => format!("the published column `{all}` has no measured column beside it"),
        count => format!("{count} published columns have no measured column beside them: {all}"),
    };
    if let Some((name, nearest)) =
        unmatched.iter().find_map(|(name, _)| Some((name, suggest::nearest(name, &names)?)))
    {
        let of = if unmatched.len() == 1 { String::new() } else { format!(" to `{}`", excerpt(name)) };
        message += &format!("; the nearest name{of} is `{nearest}`");
    }
    warn(origin, message);
}
