//! The steps that change a table's shape: `pivot`, `unpivot` and `expand`.

use indexmap::{IndexMap, IndexSet};

use super::check_size;
use crate::{
    Error, Result, Table, Value,
    spec::{expression::Expression, node::Placed, steps::pivoted_name},
    table::{Row, grounds::Grounds, history::History},
};

const MAX_PIVOTED_COLUMNS: usize = 1000;

pub fn pivot(
    table: &Table,
    names: &str,
    values: &[String],
    prefix: &str,
    history: &mut History,
) -> Result<Table> {
    let (name_column, value_columns) = (table.column(names)?, table.positions(values)?);
    let key = table.other_than(&[&[name_column], &value_columns[..]].concat());
    let headings: IndexSet<&Value> = table.rows.iter().map(|row| &row.cells[name_column]).collect();
    if headings.len() > MAX_PIVOTED_COLUMNS {
        return Err(Error::input(format!(
            "`{names}` has {} values; a pivot makes at most {MAX_PIVOTED_COLUMNS} columns",
            headings.len()
        )));
    }
    let pairs =
        headings.iter().flat_map(|heading| values.iter().map(|value| [heading.to_string(), value.clone()]));
    let columns = Vec::from_iter(pairs.map(|pair| (pivoted_name(prefix, &pair[0], &pair[1], values), pair)));
    let mut pivoted =
        Table::new(table.names(&key).into_iter().chain(columns.iter().map(|(name, _)| name.clone())));
    history.layout.groups.extend(columns.into_iter().filter(|_| values.len() > 1));
    for (identity, rows) in table.groups(&key) {
        let mut cells = IndexMap::new();
        for row in rows.iter().map(|&row| &table.rows[row].cells) {
            if cells.insert(&row[name_column], row).is_some() {
                return Err(Error::input(format!(
                    "two rows differ in nothing but `{}` where `{names}` is {}: group them first",
                    values.join("`, `"),
                    row[name_column]
                )));
            }
        }
        let spread = headings.iter().flat_map(|heading| {
            let row = cells.get(heading);
            value_columns.iter().map(move |&column| row.map_or(Value::Missing, |row| row[column].clone()))
        });
        pivoted.rows.push(table.merged(&rows).with(identity.into_iter().chain(spread)));
    }
    Ok(pivoted)
}

pub fn unpivot(table: &Table, columns: &[String], names: &str, values: &str) -> Result<Table> {
    let stacked = table.positions(columns)?;
    let key = table.other_than(&stacked);
    let mut long = Table::new(table.names(&key).into_iter().chain([names.into(), values.into()]));
    check_size(table.rows.len() as f64 * columns.len() as f64, &long)?;
    for row in &table.rows {
        for (name, &column) in columns.iter().zip(&stacked) {
            // The value knows its own run, which the wide row could not.
            let (value, mut id) = (&row.cells[column], row.id.branch(name));
            id.place = value.grounds().span.map_or(id.place, |span| (span.instance, span.cell));
            let cells = row.pick(&key).into_iter().chain([name.as_str().into(), value.clone()]);
            long.rows.push(Row { run: value.run().or(row.run), id, ..row.with(cells) });
        }
    }
    Ok(long)
}

pub fn expand(
    table: &Table,
    name: &str,
    first: &Placed<Expression>,
    last: &Placed<Expression>,
    history: &mut History,
) -> Result<Table> {
    let (firsts, lasts) = (first.each_row(table, None)?, last.each_row(table, None)?);
    let mut ranges = Vec::new();
    for (first, last) in firsts.iter().zip(&lasts) {
        let ends = first.as_number().zip(last.as_number());
        let (first, last) = ends
            .ok_or_else(|| Error::input(format!("a range needs two numbers, not `{first}` and `{last}`")))?;
        ranges.push((first.ceil(), (last.floor() - first.ceil() + 1.0).max(0.0)));
    }
    let mut expanded = Table::new(table.columns.iter().map(String::as_str).chain([name]));
    history.shaped_by(&Grounds::of_all(firsts.iter().chain(&lasts).map(Value::grounds)));
    check_size(ranges.iter().map(|(_, count)| count).sum(), &expanded)?;
    for (row, (first, count)) in table.rows.iter().zip(ranges) {
        for offset in 0..count as usize {
            let cells = row.cells.iter().cloned().chain([(first + offset as f64).into()]);
            expanded.rows.push(Row { id: row.id.branch(offset), ..row.with(cells) });
        }
    }
    Ok(expanded)
}
