//! Applies a spec's steps to tables.

mod beside;
mod join;
mod reshape;

use std::sync::Arc;

use self::{
    beside::beside,
    join::{Keyed, join},
    reshape::{expand, pivot, unpivot},
};
use super::{catalog::Catalog, expression::Group, resample::Round, taguchi};
use crate::{
    Error, Result, Table, Value,
    spec::{
        expression::Expression,
        node::Placed,
        steps::{Formula, Step},
    },
    table::{
        Row, RowId,
        grounds::Grounds,
        history::{Filter, History, Selection},
        trace::Quantity,
    },
};

const MAX_CELLS: usize = 100_000_000;

pub fn apply(step: &Step, table: &Table, catalog: &Catalog) -> Result<Table> {
    let other = &*step.other_table().map(|name| catalog.traced_table(name)).transpose()?.unwrap_or_default();
    let (round, mut history) = (catalog.round(), History::clone(&table.history));
    let mut result = match step {
        Step::Where { test, by } => filter(table, test, by, round, &mut history)?,
        Step::Derive { formulas, by } => derive(table.clone(), formulas, by, round)?,
        Step::Group { by, formulas, total } => {
            history.shaped_by(&grounds_in(table, by)?);
            history.keys.extend(by.iter().cloned());
            history.layout.total = total.clone();
            let mut grouped = group(table, by, formulas, round)?;
            if let Some(name) = total {
                grouped.rows.extend(totals(table, by, formulas, name, round)?);
            }
            grouped
        }
        Step::Join { on, prefix, table: name } => {
            history.shaped_by(&grounds_in(table, on)?);
            let [left, right] = Keyed::pair(table, other, on, name)?;
            if catalog.warns() {
                right.warn_of_strays(&left, history.is_filtered);
                left.warn_of_strays(&right, false);
            }
            join(&left, &right, prefix)?
        }
        Step::Beside { on, table: name } => {
            history.keys.extend(on.iter().flatten().cloned());
            beside(table, other, on.as_deref(), name, catalog, &mut history)?
        }
        Step::Append { table: name } => {
            history.filters.extend(other.history.filters.iter().cloned());
            check_size((table.rows.len() + other.rows.len()) as f64, table)?;
            let (mut both, mut other) = (table.clone(), other.clone());
            other.rows.iter_mut().for_each(|row| row.id = row.id.branch(name));
            both.append(other);
            both
        }
        Step::Pivot { names, values, prefix } => {
            history.shaped_by(&grounds_in(table, std::slice::from_ref(names))?);
            pivot(table, names, values, prefix, &mut history)?
        }
        Step::Unpivot { columns, names, values } => {
            history.former_columns.extend(columns.iter().cloned());
            unpivot(table, columns, names, values)?
        }
        Step::Expand { name, first, last } => expand(table, name, first, last, &mut history)?,
        Step::Sort(keys) => {
            let sorted = sort(table.clone(), keys)?;
            let order = grounds_in(table, &Vec::from_iter(keys.iter().map(|(name, _)| name.clone())))?;
            history.order = history.order.and(&order);
            history.shaped_by(&order);
            sorted
        }
        Step::Select(formulas) => select(table, formulas, round)?,
        Step::Effects { factors, values, goal, by } => {
            history.former_columns.extend(factors.iter().cloned());
            taguchi::effects_of_observations(table, by, factors, values, *goal)?
        }
    };
    if let Some(name) = result.repeated_column() {
        let has_prefix = matches!(step, Step::Join { .. } | Step::Pivot { .. });
        let hint = if has_prefix { ": give the new columns a `prefix`" } else { "" };
        return Err(Error::input(format!("there would be two columns `{name}`{hint}")));
    }
    history.shaped_by(&other.history.shape);
    history.is_of_runs &= !matches!(step, Step::Group { .. } | Step::Pivot { .. } | Step::Effects { .. });
    *result.history = history;
    Ok(result)
}

/// What the cells of these columns rest on.
fn grounds_in(table: &Table, columns: &[String]) -> Result<Grounds> {
    let columns = table.positions(columns)?;
    Ok(Grounds::of_all(table.rows().flat_map(|cells| columns.iter().map(|&at| cells[at].grounds()))))
}

/// How each group of rows was chosen, and its rows. An empty table has one empty group, so that its expressions
/// are still checked.
fn partition(table: &Table, by: &[String]) -> Result<Vec<(Selection, Vec<usize>)>> {
    let key = table.positions(by)?;
    let (groups, selection) = (table.groups(&key), table.selections(&key));
    if groups.is_empty() {
        return Ok(vec![Default::default()]);
    }
    Ok(groups.into_values().map(|rows| (selection(Some(&table.rows[rows[0]])), rows)).collect())
}

fn filter(
    table: &Table,
    test: &Placed<Expression>,
    by: &[String],
    round: Option<Round>,
    history: &mut History,
) -> Result<Table> {
    let mut tests = vec![(Value::Missing, false); table.rows.len()];
    for (selection, rows) in &partition(table, by)? {
        let own = test.with(|test| test.test(Group { table, rows, selection, round }))?;
        rows.iter().zip(own).for_each(|(&row, test)| tests[row] = test);
    }
    let selection = Selection::of(&Vec::from_iter(&tests));
    let mut kept = Table::new(&table.columns);
    for (row, (test, _)) in table.rows.iter().zip(&tests).filter(|(_, (_, is_kept))| *is_kept) {
        // If results choose the rows, as for the best of some methods, a kept row's label rests on them too.
        let is_chosen =
            selection.has_dropped && !table.history.is_of_runs && row.run.is_none_or(|run| !run.is_random);
        let is_label = |value: &Value| value.grounds().span.is_none() && value.rounding() == 0.0;
        kept.rows.push(row.with(row.cells.iter().map(|value| match is_chosen && is_label(value) {
            true => value.clone().resting_on(test.grounds()),
            false => value.clone(),
        })));
    }
    history.is_filtered = true;
    history.filters.extend(Filter::of(table, &tests).map(Arc::new));
    history.shaped_by(&selection.grounds);
    Ok(kept)
}

fn derive(mut table: Table, formulas: &[Formula], by: &[String], round: Option<Round>) -> Result<Table> {
    let groups = partition(&table, by)?;
    for (name, formula) in formulas {
        let results = groups.iter().map(|(selection, rows)| {
            formula.with(|formula| formula.each(Group { table: &table, rows, selection, round }))
        });
        let results = results.collect::<Result<Vec<_>>>()?;
        let column = table.find(name).unwrap_or_else(|| table.add_column(name));
        for ((_, rows), values) in groups.iter().zip(results) {
            for (&row, value) in rows.iter().zip(values) {
                let row = &mut table.rows[row];
                row.basis = row.basis.max(value.grounds().basis);
                row.cells[column] = value;
            }
        }
    }
    Ok(table)
}

fn select(table: &Table, formulas: &[Formula], round: Option<Round>) -> Result<Table> {
    let mut selected = Table::new(formulas.iter().map(|(name, _)| name));
    selected.rows = table.rows.iter().map(|row| row.with([])).collect();
    for (_, formula) in formulas {
        for (row, value) in selected.rows.iter_mut().zip(formula.each_row(table, round)?) {
            row.basis = row.basis.max(value.grounds().basis);
            row.cells.push(value);
        }
    }
    Ok(selected)
}

fn group(table: &Table, by: &[String], formulas: &[Formula], round: Option<Round>) -> Result<Table> {
    let key = table.positions(by)?;
    let mut grouped = Table::new(by.iter().chain(formulas.iter().map(|(name, _)| name)));
    for (selection, rows) in &partition(table, by)? {
        let mut cells =
            rows.first().map_or(vec![Value::Missing; key.len()], |&row| table.rows[row].pick(&key));
        for (_, formula) in formulas {
            let known = &grouped.columns[..cells.len()];
            cells.push(formula.with(|formula| {
                formula.bind(known, Group { table, rows, selection, round })?.evaluate(&cells, 0)
            })?);
        }
        if !rows.is_empty() {
            let merged = table.merged(rows);
            let id = RowId { name: 0, ..merged.id }.branch(&cells[..key.len()]);
            grouped.rows.push(Row { cells, id, ..merged });
        }
    }
    Ok(grouped)
}

/// The rows that pool all values of the first of `by`. Objectives of different instances have no common scale,
/// so their cells stay empty.
fn totals(
    table: &Table,
    by: &[String],
    formulas: &[Formula],
    name: &str,
    round: Option<Round>,
) -> Result<Vec<Row>> {
    let (_, rest) = by.split_first().ok_or_else(|| Error::input("`total` needs a column to group by"))?;
    let mut rows = group(table, rest, formulas, round)?.rows;
    for row in &mut rows {
        let is_mixed = |cell: &&mut Value| {
            cell.quantity() == Some(Quantity::Objective)
                && cell.grounds().span.is_none_or(|span| span.case.is_none())
        };
        row.cells.iter_mut().filter(is_mixed).for_each(|cell| *cell = Value::Missing);
        row.cells.insert(0, name.into());
    }
    Ok(rows)
}

fn check_size(rows: f64, table: &Table) -> Result<()> {
    if rows * table.columns.len() as f64 > MAX_CELLS as f64 {
        let message = format!("the step would make {rows} rows, over the limit of {MAX_CELLS} cells");
        return Err(Error::input(message));
    }
    Ok(())
}

fn sort(mut table: Table, keys: &[(String, bool)]) -> Result<Table> {
    for (name, descending) in keys.iter().rev() {
        let column = table.column(name)?;
        table.rows.sort_by(|a, b| {
            let (a, b) = (&a.cells[column], &b.cells[column]);
            // Empty and failed cells come last in either direction.
            let absent = |value: &Value| matches!(value, Value::Missing | Value::Failed);
            absent(a).cmp(&absent(b)).then(if *descending { b.cmp(a) } else { a.cmp(b) })
        });
    }
    Ok(table)
}
