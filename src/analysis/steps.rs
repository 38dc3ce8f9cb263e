//! Applies a spec's steps to tables.

use indexmap::{IndexMap, IndexSet};

use super::{expression::Group, taguchi};
use crate::{
    Error, Result, Table, Value,
    spec::{
        expression::Expression,
        node::Placed,
        steps::{Formula, Step},
    },
    table::Row,
};

const MOST_CELLS: usize = 100_000_000;
const MOST_PIVOTED_COLUMNS: usize = 1000;

/// `other` is the table that a `join` or `append` names.
pub fn apply(step: &Step, table: &Table, other: &Table) -> Result<Table> {
    let result = match step {
        Step::Where { test, by } => {
            let mut kept = Vec::new();
            for rows in partition(table, by)? {
                kept.extend(test.with(|test| test.filter(Group { table, rows: &rows }))?);
            }
            kept.sort_unstable();
            Table {
                columns: table.columns.clone(),
                rows: kept.into_iter().map(|row| table.rows[row].clone()).collect(),
            }
        }
        Step::Derive { formulas, by } => derive(table.clone(), formulas, by)?,
        Step::Group { by, formulas } => group(table, by, formulas)?,
        Step::Join { on, prefix, table: name } => join(table, other, on, prefix, name)?,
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
        Step::Select(formulas) => select(table, formulas)?,
        Step::Effects { factors, values, goal, by } => {
            taguchi::effects_of_observations(table, by, factors, values, *goal)?
        }
    };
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

/// The groups of rows. An empty table has one empty group, so that its expressions are still checked.
fn partition(table: &Table, by: &[String]) -> Result<Vec<Vec<usize>>> {
    let groups = table.groups(&table.positions(by)?);
    Ok(if groups.is_empty() { vec![Vec::new()] } else { groups.into_values().collect() })
}

fn derive(mut table: Table, formulas: &[Formula], by: &[String]) -> Result<Table> {
    let groups = partition(&table, by)?;
    for (name, formula) in formulas {
        let results =
            groups.iter().map(|rows| formula.with(|formula| formula.each(Group { table: &table, rows })));
        let results = results.collect::<Result<Vec<_>>>()?;
        let column = table.find(name).unwrap_or_else(|| table.add_column(name));
        for (rows, values) in groups.iter().zip(results) {
            let read = formula.value.basis_read(Group { table: &table, rows })?;
            for (&row, value) in rows.iter().zip(values) {
                table.rows[row].cells[column] = value;
                table.rows[row].basis = table.rows[row].basis.max(read);
            }
        }
    }
    Ok(table)
}

fn select(table: &Table, formulas: &[Formula]) -> Result<Table> {
    let mut selected = Table::new(formulas.iter().map(|(name, _)| name));
    let everything = Vec::from_iter(0..table.rows.len());
    let group = Group { table, rows: &everything };
    selected.rows = table.rows.iter().map(|row| Row { cells: Vec::new(), basis: row.basis }).collect();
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

fn group(table: &Table, by: &[String], formulas: &[Formula]) -> Result<Table> {
    let key = table.positions(by)?;
    let mut grouped = Table::new(by.iter().chain(formulas.iter().map(|(name, _)| name)));
    for rows in partition(table, by)? {
        let mut cells =
            rows.first().map_or(vec![Value::Missing; key.len()], |&row| table.rows[row].pick(&key));
        for (_, formula) in formulas {
            let known = &grouped.columns[..cells.len()];
            cells.push(
                formula
                    .with(|formula| formula.bind(known, Group { table, rows: &rows })?.evaluate(&cells))?,
            );
        }
        if !rows.is_empty() {
            grouped.push_on(table.basis_of(&rows), cells);
        }
    }
    Ok(grouped)
}

fn join(left: &Table, right: &Table, on: &[String], prefix: &str, right_name: &str) -> Result<Table> {
    let left_key = left.positions(on)?;
    let right_key = right.positions(on).map_err(|error| error.context(format_args!("in `{right_name}`")))?;
    // As text, so that the label "1" meets the number that a CSV file makes of it.
    let spelt = |row: &Row, key: &[usize]| {
        key.iter().map(|&column| row.cells[column].to_string()).collect::<Vec<_>>()
    };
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
            joined.push_on(row.basis.max(partner.basis), [row.cells.clone(), partner.pick(&added)].concat());
        }
    }
    Ok(joined)
}

fn pivot(table: &Table, names: &str, values: &str, prefix: &str) -> Result<Table> {
    let (name_column, value_column) = (table.column(names)?, table.column(values)?);
    let key = table.other_than(&[name_column, value_column]);
    let headings: IndexSet<&Value> = table.rows.iter().map(|row| &row.cells[name_column]).collect();
    if headings.len() > MOST_PIVOTED_COLUMNS {
        return Err(Error::input(format!(
            "`{names}` has {} values; a pivot makes at most {MOST_PIVOTED_COLUMNS} columns",
            headings.len()
        )));
    }
    let mut pivoted = Table::new(
        table.names(&key).into_iter().chain(headings.iter().map(|heading| format!("{prefix}{heading}"))),
    );
    for (identity, rows) in table.groups(&key) {
        let mut cells = IndexMap::new();
        for row in rows.iter().map(|&row| &table.rows[row].cells) {
            if cells.insert(&row[name_column], &row[value_column]).is_some() {
                return Err(Error::input(format!(
                    "two rows differ in nothing but `{values}` where `{names}` is {}: group them first",
                    row[name_column]
                )));
            }
        }
        let spread =
            headings.iter().map(|heading| cells.get(heading).map_or(Value::Missing, |&value| value.clone()));
        pivoted.push_on(table.basis_of(&rows), identity.into_iter().chain(spread));
    }
    Ok(pivoted)
}

fn unpivot(table: &Table, columns: &[String], names: &str, values: &str) -> Result<Table> {
    let stacked = table.positions(columns)?;
    let key = table.other_than(&stacked);
    let mut long = Table::new(table.names(&key).into_iter().chain([names.into(), values.into()]));
    check_size(table.rows.len() as f64 * columns.len() as f64, &long)?;
    for row in &table.rows {
        for (name, &column) in columns.iter().zip(&stacked) {
            long.push_on(
                row.basis,
                row.pick(&key).into_iter().chain([name.as_str().into(), row.cells[column].clone()]),
            );
        }
    }
    Ok(long)
}

fn expand(table: &Table, name: &str, first: &Placed<Expression>, last: &Placed<Expression>) -> Result<Table> {
    let (firsts, lasts) =
        (first.with(|first| first.each_row(table))?, last.with(|last| last.each_row(table))?);
    let mut ranges = Vec::new();
    for (first, last) in firsts.iter().zip(&lasts) {
        let ends = first.as_number().zip(last.as_number());
        let (first, last) = ends
            .ok_or_else(|| Error::input(format!("a range needs two numbers, not `{first}` and `{last}`")))?;
        ranges.push((first.ceil(), (last.floor() - first.ceil() + 1.0).max(0.0)));
    }
    let mut expanded = Table::new(table.columns.iter().map(String::as_str).chain([name]));
    check_size(ranges.iter().map(|(_, count)| count).sum(), &expanded)?;
    for (row, (first, count)) in table.rows.iter().zip(ranges) {
        for offset in 0..count as usize {
            expanded.push_on(row.basis, row.cells.iter().cloned().chain([(first + offset as f64).into()]));
        }
    }
    Ok(expanded)
}

fn check_size(rows: f64, table: &Table) -> Result<()> {
    if rows * table.columns.len() as f64 > MOST_CELLS as f64 {
        return Err(Error::input(format!(
            "the step would make {rows} rows, over the limit of {MOST_CELLS} cells"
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
