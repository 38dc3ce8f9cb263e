//! Columns of the runs that exist only while an expression reads them: the gap and the times.
//!
//! So a table that shows all its columns has no time in it, and these names stay free for a user's own columns.

use crate::{
    Sense, Table, Value,
    analysis::{
        dataset::{Dataset, StudyCell},
        resample::Variant,
    },
    model::record::{Record, TIMES, is_given_on_request, widened},
    spec::{
        Spec,
        steps::{Query, Step},
    },
};

/// A run's values of [`TIMES`].
pub fn times(record: &Record) -> [Value; 3] {
    [Some(record.seconds), record.cpu_seconds, record.seconds_to_best]
        .map(|seconds| seconds.map(widened).into())
}

pub fn mentions_times(spec: &Spec) -> bool {
    let mentions = |query: &Query| {
        let in_steps = query.steps.iter().flat_map(|step| step.value.reads());
        in_steps.chain(query.reads.iter().map(String::as_str)).any(|name| TIMES.contains(&name))
    };
    spec.queries().into_iter().any(mentions)
}

/// Whether a query's rows are still those of `runs` after so many steps.
pub fn has_rows_of_runs(spec: &Spec, query: &Query, steps: usize) -> bool {
    let merges_rows =
        |step: &Step| matches!(step, Step::Group { .. } | Step::Pivot { .. } | Step::Effects { .. });
    !query.steps[..steps].iter().any(|step| merges_rows(&step.value))
        && match spec.tables.get(&query.from.value) {
            Some(table) => has_rows_of_runs(spec, &table.query, table.query.steps.len()),
            None => query.from.value == "runs",
        }
}

/// Those of `names` that are given on request, and that `table` lacks.
pub fn lacking<'a>(table: &Table, names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let is_lacking = |name: &&str| is_given_on_request(name) && table.column(name).is_err();
    Vec::from_iter(names.into_iter().filter(is_lacking).collect::<indexmap::IndexSet<_>>())
}

pub fn supply(table: &mut Table, name: &str, data: &Dataset, variant: Option<&Variant>) {
    let (column, time) = (table.add_column(name), TIMES.iter().position(|time| *time == name));
    let is_proven: Vec<bool> = data.cells.iter().map(StudyCell::is_proven).collect();
    for row in &mut table.rows {
        let Some(run) = row.run else { continue };
        let (index, cell) = (run.cell as usize, &data.cells[run.cell as usize]);
        let record =
            &cell.runs[variant.map_or(run.position, |variant| variant.real_position(run)) as usize].record;
        row.cells[column] = match time {
            // The time of a crash is no measure of the method.
            _ if !record.is_ok() => Value::Failed,
            Some(_) if variant.is_some_and(|variant| variant.fails_times(index)) => Value::Failed,
            Some(time) => times(record)[time].clone(),
            None if variant.is_some_and(|variant| variant.fails(index)) && !is_proven[index] => Value::Failed,
            None => gap(record.objective, data.instances[cell.instance].known, data.sense).into(),
        };
    }
}

/// How many percent worse than the known value; negative if it is better.
fn gap(objective: Option<f64>, known: Option<f64>, sense: Option<Sense>) -> Option<f64> {
    let (objective, known) = (objective?, known?);
    let excess = if sense? == Sense::Minimise { objective - known } else { known - objective };
    Some(if excess == 0.0 { 0.0 } else { 100.0 * excess / known.abs() })
}
