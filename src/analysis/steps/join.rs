//! The steps that add the columns of another table: `join` and `beside`.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::check_size;
use crate::{Error, Result, Table, Value, spec::steps::PUBLISHED_PREFIX, table::Row};

/// A row's key as text, so that the label "1" meets the number that a CSV file makes of it.
fn spelt(row: &Row, key: &[usize]) -> Vec<String> {
    key.iter().map(|&column| row.cells[column].to_string()).collect()
}

pub fn join(left: &Table, right: &Table, on: &[String], prefix: &str, right_name: &str) -> Result<Table> {
    let left_key = left.positions(on)?;
    let right_key = right.positions(on).map_err(|error| error.context(format_args!("in `{right_name}`")))?;
    let mut partners = IndexMap::<_, Vec<&Row>>::new();
    for row in &right.rows {
        partners.entry(spelt(row, &right_key)).or_default().push(row);
    }
    let added = right.other_than(&right_key);
    let names = added.iter().map(|&column| format!("{prefix}{}", right.columns[column]));
    let mut joined = Table::new(left.columns.iter().cloned().chain(names));

    let nobody = Row { cells: vec![Value::Missing; right.columns.len()], ..Row::default() };
    let nobody = vec![&nobody];
    let matches: Vec<_> =
        left.rows.iter().map(|row| partners.get(&spelt(row, &left_key)).unwrap_or(&nobody)).collect();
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

/// Puts `published_x` in front of each column `x` that both tables have. A published row that meets no
/// measured row is kept, with empty measured cells, so that no check passes by overlooking it.
pub fn beside(
    measured: &Table,
    published: &Table,
    on: Option<&[String]>,
    keys: &[&String],
    name: &str,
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
    let mut seen = HashSet::new();
    if let Some(row) = published.rows.iter().find(|row| !seen.insert(spelt(row, &theirs))) {
        let key =
            if on.is_empty() { String::new() } else { format!(" for {}", spelt(row, &theirs).join(", ")) };
        return Err(Error::input(format!(
            "`{name}` has several rows{key}: name the columns that tell them apart with `on`; {columns}"
        )));
    }

    let mut all = measured.clone();
    let met: HashSet<Vec<String>> = measured.rows.iter().map(|row| spelt(row, &ours)).collect();
    let mut unmet = Table::new(&on);
    for row in published.rows.iter().filter(|row| !met.contains(&spelt(row, &theirs))) {
        unmet.push_on(row.basis, row.pick(&theirs));
    }
    all.append(unmet);
    let joined = join(&all, published, &on, PUBLISHED_PREFIX, name)?;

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
