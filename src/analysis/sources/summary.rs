//! One row for each combination: how its runs ended, and statistics of the objective and counters.

use std::sync::Arc;

use super::grounds::CellGrounds;
use crate::{
    Sense, Table, Value,
    analysis::{dataset::Dataset, findings::ShownTable, stats},
    model::record::{Record, Status},
    table::{
        RowId,
        grounds::Grounds,
        trace::{Quantity, Sample, Sampling, Summary},
    },
};

const STATUSES: [Status; 4] = [Status::Ok, Status::Failed, Status::Timeout, Status::Infeasible];

/// Without `grounds`, its values have no traces, which a table that is only shown does not need.
///
/// A statistic reads `failed` unless every run succeeded. `mean_of_ok` appears only when some did not.
pub fn table(data: &Dataset, grounds: Option<&[CellGrounds]>) -> Table {
    let counters = data.counters();
    let any_failed = data.records().any(|record| !record.is_ok());
    let mut columns = data.columns.clone();
    columns.push("runs".into());
    columns.extend(STATUSES.map(|status| status.name().into()));
    columns.extend(["mean", "sd", "best", "median", "worst", "mean_work"].map(String::from));
    columns.extend(counters.iter().map(|counter| format!("mean_{}", data.column_of(counter))));
    columns.extend(any_failed.then(|| "mean_of_ok".into()));

    let mut table = Table::new(columns);
    for (position, cell) in data.cells.iter().enumerate() {
        let own = grounds.map(|grounds| &grounds[position]);
        let records: Vec<&Record> = cell.records().collect();
        let values = |value: &dyn Fn(&Record) -> Option<f64>| {
            records.iter().filter_map(|record| value(record)).collect::<Arc<[f64]>>()
        };
        let traced = |value: Value, sampling: &dyn Fn() -> Sampling, quantity| {
            let Some(own) = own else { return value };
            let grounds = if quantity == Some(Quantity::Other) { &own.rest } else { &own.objective };
            let sampling = grounds.randomness.map(|_| Box::new(sampling()));
            value.retraced(|traced| {
                (traced.grounds, traced.sampling, traced.quantity) = (grounds.clone(), sampling, quantity)
            })
        };
        let statistic = |value: Value, summary, values: &Arc<[f64]>, quantity| {
            traced(value, &|| Sampling::of(Sample::new(summary, Arc::clone(values))), Some(quantity))
        };
        let mean = |values: Arc<[f64]>| {
            statistic(stats::mean(&values).into(), Summary::Mean, &values, Quantity::Other)
        };
        let objectives = values(&|record| record.objective);
        let of_objectives =
            |value: Value, summary| statistic(value, summary, &objectives, Quantity::Objective);
        let (best, sd) =
            (if data.sense == Some(Sense::Maximise) { 1.0 } else { 0.0 }, stats::sd(&objectives));

        let mut statistics: Vec<Value> = vec![
            of_objectives(stats::mean_interval(&objectives).into(), Summary::Mean),
            traced(sd.into(), &|| Sampling::new(objectives.len(), sd > 0.0, true), None),
        ];
        for share in [best, 0.5, 1.0 - best] {
            statistics
                .push(of_objectives(stats::quantile(&objectives, share).into(), Summary::Quantile(share)));
        }
        statistics.push(mean(values(&|record| Some(record.work).filter(|work| !work.is_nan()))));
        statistics.extend(counters.iter().map(|name| mean(values(&|record| record.counter(name)))));
        if objectives.len() < records.len() {
            statistics.fill(Value::Failed);
        }
        statistics.extend(any_failed.then(|| of_objectives(stats::mean(&objectives).into(), Summary::Mean)));

        let counts = STATUSES.map(|status| records.iter().filter(|record| record.status == status).count());
        let outcome = own.map_or(Grounds::NONE, |own| &own.objective);
        let counts = [records.len().into()]
            .into_iter()
            .chain(counts.map(|count| Value::from(count).resting_on(outcome)));
        table.push_on(cell.basis, cell.identity.iter().cloned().chain(counts).chain(statistics));
        if let Some(run) = own.map(|own| own.run(0)) {
            table.rows[position].id = RowId::at((run.instance, run.cell));
        }
    }
    table
}

/// With no table of its own to print, a spec shows the essentials of its summary.
pub fn print_if_alone(tables: &mut [ShownTable]) {
    if let (false, Some(last)) = (tables.iter().any(|table| table.print), tables.last_mut())
        && last.heading.name == "summary"
    {
        (last.table, last.print) = (essentials(&last.table), true);
    }
}

/// The columns of the summary that fit a screen: no counters, and no count of what never happened.
fn essentials(summary: &Table) -> Table {
    let happened = |column: usize| summary.rows().any(|cells| cells[column] != Value::from(0));
    let is_essential = |&column: &usize| match summary.columns[column].as_str() {
        "failed" | "timeout" | "infeasible" => happened(column),
        "ok" | "median" => false,
        name => !name.starts_with("mean_") || matches!(name, "mean_work" | "mean_of_ok"),
    };
    let kept: Vec<usize> = (0..summary.columns.len()).filter(is_essential).collect();
    let mut table = Table::new(summary.names(&kept));
    summary.rows.iter().for_each(|row| table.push_on(row.basis, row.pick(&kept)));
    table
}
