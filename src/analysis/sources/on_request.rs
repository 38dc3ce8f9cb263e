//! Columns of the runs that exist only while an expression reads them: the gap and the times.
//!
//! So a table that shows all its columns has no time in it, and these names stay free for a user's own columns.

use super::grounds::CellGrounds;
use crate::{
    Sense, Table, Value,
    analysis::{compare::best_values, dataset::Dataset, resample::Resample, stats},
    model::{
        record::{Record, TIMES, is_given_on_request},
        seconds::widened,
    },
    spec::{Spec, steps::Query},
    study::Study,
    table::trace::Quantity,
};

/// A run's values of [`TIMES`].
pub fn times(record: &Record) -> [Value; 3] {
    record.times().map(|seconds| seconds.map(widened).into())
}

pub fn mentions_times(spec: &Spec) -> bool {
    let mentions = |query: &Query| {
        let in_steps = query.steps.iter().flat_map(|step| step.value.reads());
        in_steps.chain(query.reads.iter().map(String::as_str)).any(|name| TIMES.contains(&name))
            || query.tables().any(|name| name.starts_with("compare_") || name.starts_with("curves."))
    };
    spec.queries().into_iter().any(mentions)
}

/// Those of `names` that are given on request, and that `table` lacks.
pub fn lacking<'a>(table: &Table, names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let is_lacking =
        |name: &&str| table.history.is_of_runs && is_given_on_request(name) && table.column(name).is_err();
    Vec::from_iter(names.into_iter().filter(is_lacking).collect::<indexmap::IndexSet<_>>())
}

pub fn supply(
    table: &mut Table,
    name: &str,
    data: &Dataset,
    grounds: &[CellGrounds],
    resample: Option<&Resample>,
) {
    let (column, time) = (table.add_column(name), TIMES.iter().position(|time| *time == name));
    let gaps = if name == "gap_to_best" { Gaps::to_best(data) } else { Gaps::to_known(data) };
    for row in &mut table.rows {
        let Some(run) = row.run else { continue };
        let (cell, own) = (&data.cells[run.cell as usize], &grounds[run.cell as usize]);
        let record = &cell.runs[resample.map_or(run.position, |own| own.real_position(run)) as usize].record;
        let (value, grounds, quantity) = match time {
            // The time of a crash is no measure of the method.
            _ if !record.is_ok() => (Value::Failed, &own.rest, Quantity::Other),
            Some(time) => {
                let quantity = if name == "seconds_to_best" { Quantity::Other } else { Quantity::Seconds };
                (times(record)[time].clone(), &own.times, quantity)
            }
            None => (gaps.on(cell.instance, record.objective).into(), &own.objective, Quantity::Gap),
        };
        let is_traced = resample.is_none_or(|own| own.round.is_traced());
        row.cells[column] = if is_traced { value.observed(grounds, run.position, quantity) } else { value };
    }
}

/// The gaps of single objectives.
pub struct Gaps<'a> {
    study: &'a Study,
    /// For each instance, the value that its gaps are measured from.
    references: Vec<Option<f64>>,
    /// What the gaps to a best value of 0 are percentages of. It is empty for gaps to known values.
    largest: Vec<f64>,
}

impl<'a> Gaps<'a> {
    fn to_known(study: &'a Study) -> Self {
        let references = study.instances.iter().map(|instance| instance.known).collect();
        Self { study, references, largest: Vec::new() }
    }

    /// To the best value known or found, as in a comparison.
    fn to_best(study: &'a Study) -> Self {
        let mut largest = vec![0.0_f64; study.instances.len()];
        for (cell, run) in study.runs() {
            largest[cell.instance] = largest[cell.instance].max(run.record.objective.map_or(0.0, f64::abs));
        }
        Self { study, references: best_values(study), largest }
    }

    /// To the known values, or in a study without any, to the best that were found.
    pub fn of(study: &'a Study) -> Self {
        let has_known = study.instances.iter().any(|instance| instance.known.is_some());
        if has_known { Self::to_known(study) } else { Self::to_best(study) }
    }

    /// How much worse an objective is; negative if it beats the known value.
    pub fn on(&self, instance: usize, objective: Option<f64>) -> Option<f64> {
        let (objective, known, rule) = (objective?, self.references[instance]?, self.study.gaps);
        let excess = if self.study.sense? == Sense::Minimise { objective - known } else { known - objective };
        Some(match rule.is_absolute() {
            _ if stats::tied(objective, known) || excess.abs() <= rule.tolerance => 0.0,
            true => excess,
            false if known.abs() <= rule.tolerance => 100.0 * excess / self.largest.get(instance)?,
            false => 100.0 * excess / known.abs(),
        })
    }
}
