//! Applies a spec's steps to tables.

mod join;
mod reshape;

pub use self::join::Strays;
use self::{
    join::{beside, join},
    reshape::{expand, pivot, unpivot},
};
use super::{expression::Group, resample::Redraw, taguchi};
use crate::{
    Error, Result, Table, Value,
    spec::steps::{Formula, Step},
    table::Row,
};

const MAX_CELLS: usize = 100_000_000;

/// What a step may need besides its table.
pub struct Context<'a> {
    /// The table that a `join`, `beside` or `append` names.
    pub other: &'a Table,
    /// The columns that are known to name a row: those that identify a run, and those grouped by.
    pub keys: &'a [&'a String],
    pub redraw: Option<Redraw>,
    pub strays: Strays,
    /// Whether a failed run spoils the rows whose presence or order it decides, and not only its own cells.
    pub spreads_failures: bool,
}

pub fn apply(
    step: &Step,
    table: &Table,
    Context { other, keys, redraw, strays, spreads_failures }: Context,
) -> Result<Table> {
    let mut result = match step {
        Step::Where { test, by } => {
            let mut kept = Vec::new();
            for rows in partition(table, by)? {
                kept.extend(test.with(|test| test.filter(Group { table, rows: &rows, redraw }))?);
            }
            kept.sort_unstable();
            Table {
                columns: table.columns.clone(),
                rows: kept.into_iter().map(|row| table.rows[row].clone()).collect(),
            }
        }
        Step::Derive { formulas, by } => derive(table.clone(), formulas, by, redraw)?,
        Step::Group { by, formulas } => group(table, by, formulas, redraw)?,
        Step::Join { on, prefix, table: name } => join(table, other, on, prefix, name, strays)?,
        Step::Beside { on, table: name } => beside(table, other, on.as_deref(), keys, name, strays)?,
        Step::Append { .. } => {
            let mut both = table.clone();
            check_size((table.rows.len() + other.rows.len()) as f64, &both)?;
            both.append(other.clone());
            both
        }
        Step::Pivot { names, values, prefix } => pivot(table, names, values, prefix)?,
        Step::Unpivot { columns, names, values } => unpivot(table, columns, names, values)?,
        Step::Expand { name, first, last } => expand(table, name, first, last)?,
        Step::Sort(keys) => sort(table.clone(), keys)?,
        Step::Select(formulas) => select(table, formulas, redraw)?,
        Step::Effects { factors, values, goal, by } => {
            taguchi::effects_of_observations(table, by, factors, values, *goal)?
        }
    };
    if spreads_failures {
        spoil(step, &mut result)?;
    }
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

/// Fails every cell of the rows that a failed run let through a filter, or whose order it decided.
fn spoil(step: &Step, result: &mut Table) -> Result<()> {
    let is_failed = |value: &Value| matches!(value, Value::Failed);
    let mut spoiled = Vec::new();
    match step {
        Step::Where { test, by } => {
            for rows in partition(result, by)? {
                let tests = test.value.each(Group { table: result, rows: &rows, redraw: None })?;
                spoiled.extend(
                    rows.into_iter().zip(&tests).filter(|(_, test)| is_failed(test)).map(|(row, _)| row),
                );
            }
        }
        Step::Sort(keys) => {
            let columns = result.positions(&keys.iter().map(|(name, _)| name).collect::<Vec<_>>())?;
            if result.rows().any(|cells| columns.iter().any(|&column| is_failed(&cells[column]))) {
                spoiled.extend(0..result.rows.len());
            }
        }
        _ => {}
    }
    spoiled.into_iter().for_each(|row| result.rows[row].cells.fill(Value::Failed));
    Ok(())
}

/// The groups of rows. An empty table has one empty group, so that its expressions are still checked.
fn partition(table: &Table, by: &[String]) -> Result<Vec<Vec<usize>>> {
    let groups = table.groups(&table.positions(by)?);
    Ok(if groups.is_empty() { vec![Vec::new()] } else { groups.into_values().collect() })
}

fn derive(mut table: Table, formulas: &[Formula], by: &[String], redraw: Option<Redraw>) -> Result<Table> {
    let groups = partition(&table, by)?;
    for (name, formula) in formulas {
        let results = groups
            .iter()
            .map(|rows| formula.with(|formula| formula.each(Group { table: &table, rows, redraw })));
        let results = results.collect::<Result<Vec<_>>>()?;
        let column = table.find(name).unwrap_or_else(|| table.add_column(name));
        for (rows, values) in groups.iter().zip(results) {
            let read = formula.value.basis_read(Group { table: &table, rows, redraw })?;
            for (&row, value) in rows.iter().zip(values) {
                table.rows[row].cells[column] = value;
                table.rows[row].basis = table.rows[row].basis.max(read);
            }
        }
    }
    Ok(table)
}

fn select(table: &Table, formulas: &[Formula], redraw: Option<Redraw>) -> Result<Table> {
    let mut selected = Table::new(formulas.iter().map(|(name, _)| name));
    let everything = Vec::from_iter(0..table.rows.len());
    let group = Group { table, rows: &everything, redraw };
    selected.rows =
        table.rows.iter().map(|row| Row { cells: Vec::new(), basis: row.basis, run: row.run }).collect();
    for (_, formula) in formulas {
        let values = formula.with(|formula| formula.each(group))?;
        let read = formula.value.basis_read(group)?;
        for (row, value) in selected.rows.iter_mut().zip(values) {
            row.cells.push(value);
            row.basis = row.basis.max(read);
        }
    }
    Ok(selected)
}

fn group(table: &Table, by: &[String], formulas: &[Formula], redraw: Option<Redraw>) -> Result<Table> {
    let key = table.positions(by)?;
    let mut grouped = Table::new(by.iter().chain(formulas.iter().map(|(name, _)| name)));
    for rows in partition(table, by)? {
        let mut cells =
            rows.first().map_or(vec![Value::Missing; key.len()], |&row| table.rows[row].pick(&key));
        for (_, formula) in formulas {
            let known = &grouped.columns[..cells.len()];
            cells.push(formula.with(|formula| {
                formula.bind(known, Group { table, rows: &rows, redraw })?.evaluate(&cells, 0)
            })?);
        }
        if !rows.is_empty() {
            grouped.push_run(table.basis_of(&rows), table.run_of(&rows), cells);
        }
    }
    Ok(grouped)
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
