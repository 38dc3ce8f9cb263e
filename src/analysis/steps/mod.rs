//! Applies a spec's steps to tables.

mod beside;
mod join;
mod reshape;

use std::sync::Arc;

use self::{
    beside::beside,
    join::{Strays, join},
    reshape::{expand, pivot, unpivot},
};
use super::{dataset::Dataset, expression::Group, resample::Round, taguchi};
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

/// What a step may need besides its table.
pub struct Context<'a> {
    pub data: &'a Dataset,
    /// The table that a `join`, `beside` or `append` names.
    pub other: &'a Table,
    pub round: Option<Round>,
    /// Whether to warn of published rows that join nothing.
    pub warns: bool,
}

pub fn apply(step: &Step, table: &Table, Context { data, other, round, warns }: Context) -> Result<Table> {
    let mut result = match step {
        Step::Where { test, by } => filter(table, test, by, round)?,
        Step::Derive { formulas, by } => derive(table.clone(), formulas, by, round)?,
        Step::Group { by, formulas, total } => {
            let mut grouped = group(table, by, formulas, round)?;
            if let Some(name) = total {
                grouped.rows.extend(totals(table, by, formulas, name, round)?);
            }
            grouped
        }
        Step::Join { on, prefix, table: name } => {
            let strays = match table.history.is_filtered {
                _ if !warns => Strays::Ignored,
                true => Strays::Expected,
                false => Strays::Unexpected,
            };
            join(table, other, on, prefix, name, strays)?
        }
        Step::Beside { on, table: name } => beside(table, other, on.as_deref(), name, data, warns)?,
        Step::Append { table: name } => {
            check_size((table.rows.len() + other.rows.len()) as f64, table)?;
            let (mut both, mut other) = (table.clone(), other.clone());
            other.rows.iter_mut().for_each(|row| row.id = row.id.branch(name));
            both.append(other);
            both
        }
        Step::Pivot { names, values, prefix } => pivot(table, names, values, prefix)?,
        Step::Unpivot { columns, names, values } => unpivot(table, columns, names, values)?,
        Step::Expand { name, first, last } => expand(table, name, first, last)?,
        Step::Sort(keys) => sort(table.clone(), keys)?,
        Step::Select(formulas) => select(table, formulas, round)?,
        Step::Effects { factors, values, goal, by } => {
            taguchi::effects_of_observations(table, by, factors, values, *goal)?
        }
    };
    *result.history = history(step, table, other, &result.history)?;
    match result.repeated_column() {
        Some(name) => {
            let hint = if matches!(step, Step::Join { .. } | Step::Pivot { .. }) {
                ": give the new columns a `prefix`"
            } else {
                ""
            };
            Err(Error::input(format!("there would be two columns `{name}`{hint}")))
        }
        None => Ok(result),
    }
}

/// The history of a step's result. `own` has what a `where` or an `expand` found out as it worked.
fn history(step: &Step, table: &Table, other: &Table, own: &History) -> Result<History> {
    let mut history = History::clone(&table.history);
    let grounds_of = |columns: &[usize]| {
        Grounds::of_all(table.rows.iter().flat_map(|row| columns.iter().map(|&at| row.cells[at].grounds())))
    };
    let shape = match step {
        Step::Where { .. } => {
            history.is_filtered = true;
            history.filters.extend(own.filters.iter().cloned());
            own.shape.clone()
        }
        Step::Sort(keys) => {
            let order = grounds_of(&table.positions(&keys.iter().map(|(name, _)| name).collect::<Vec<_>>())?);
            history.order = history.order.and(&order);
            order
        }
        Step::Group { by, total, .. } => {
            history.layout.total = total.clone();
            history.keys.extend(by.iter().cloned());
            grounds_of(&table.positions(by)?)
        }
        Step::Join { on, .. } => grounds_of(&table.positions(on)?),
        Step::Beside { on, .. } => {
            history.keys.extend(on.iter().flatten().cloned());
            Grounds::default()
        }
        Step::Append { .. } => {
            history.filters.extend(other.history.filters.iter().cloned());
            Grounds::default()
        }
        Step::Pivot { names, .. } => {
            history.layout.groups.extend(own.layout.groups.clone());
            grounds_of(&[table.column(names)?])
        }
        Step::Unpivot { columns, .. } | Step::Effects { factors: columns, .. } => {
            history.former_columns.extend(columns.iter().cloned());
            Grounds::default()
        }
        Step::Expand { .. } => own.shape.clone(),
        Step::Derive { .. } | Step::Select(_) => Grounds::default(),
    };
    history.shape = Grounds::of_all([&history.shape, &shape, &other.history.shape]);
    history.is_of_runs &= !matches!(step, Step::Group { .. } | Step::Pivot { .. } | Step::Effects { .. });
    Ok(history)
}

/// The groups of rows, and how each was chosen. An empty table has one empty group, so that its expressions
/// are still checked.
fn partition(table: &Table, by: &[String]) -> Result<Vec<(Vec<usize>, Selection)>> {
    let key = table.positions(by)?;
    let (groups, selection) = (table.groups(&key), table.selections(&key));
    if groups.is_empty() {
        return Ok(vec![Default::default()]);
    }
    let selections: Vec<Selection> =
        groups.values().map(|rows| selection(Some(&table.rows[rows[0]]))).collect();
    Ok(groups.into_values().zip(selections).collect())
}

fn filter(table: &Table, test: &Placed<Expression>, by: &[String], round: Option<Round>) -> Result<Table> {
    let mut tests = vec![(Value::Missing, false); table.rows.len()];
    for (rows, selection) in &partition(table, by)? {
        let own = test.with(|test| test.test(Group { table, rows, selection, round }))?;
        rows.iter().zip(own).for_each(|(&row, test)| tests[row] = test);
    }
    let selection = Selection::of(tests.iter().map(|(test, is_kept)| (test, *is_kept)));
    let mut kept = Table::new(&table.columns);
    for (row, (test, _)) in table.rows.iter().zip(&tests).filter(|(_, (_, is_kept))| *is_kept) {
        // Where results choose among rows, as for the best of some methods, the chosen label is a result too.
        let is_chosen =
            selection.has_dropped && !table.history.is_of_runs && row.run.is_none_or(|run| !run.is_random);
        let is_label = |value: &Value| value.grounds().span.is_none() && value.rounding() == 0.0;
        kept.rows.push(row.with(row.cells.iter().map(|value| match is_chosen && is_label(value) {
            true => value.clone().resting_on(test.grounds()),
            false => value.clone(),
        })));
    }
    kept.history.filters.extend(Filter::of(table, &tests).map(Arc::new));
    kept.history.shape = selection.grounds;
    Ok(kept)
}

fn derive(mut table: Table, formulas: &[Formula], by: &[String], round: Option<Round>) -> Result<Table> {
    let groups = partition(&table, by)?;
    for (name, formula) in formulas {
        let results = groups.iter().map(|(rows, selection)| {
            formula.with(|formula| formula.each(Group { table: &table, rows, selection, round }))
        });
        let results = results.collect::<Result<Vec<_>>>()?;
        let column = table.find(name).unwrap_or_else(|| table.add_column(name));
        for ((rows, _), values) in groups.iter().zip(results) {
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
        let values = formula.with(|formula| formula.each_row(table, round))?;
        for (row, value) in selected.rows.iter_mut().zip(values) {
            row.basis = row.basis.max(value.grounds().basis);
            row.cells.push(value);
        }
    }
    Ok(selected)
}

fn group(table: &Table, by: &[String], formulas: &[Formula], round: Option<Round>) -> Result<Table> {
    let key = table.positions(by)?;
    let mut grouped = Table::new(by.iter().chain(formulas.iter().map(|(name, _)| name)));
    for (rows, selection) in &partition(table, by)? {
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
        return Err(Error::input(format!(
            "the step would make {rows} rows, over the limit of {MAX_CELLS} cells"
        )));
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
