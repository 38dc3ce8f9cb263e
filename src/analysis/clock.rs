//! Finds which results rest on a clock: on a time that was measured, or on a run that a time limit may have ended.
//!
//! A failed value spoils every number that it enters. So the tables are computed again with those values
//! failed, and what changes rests on them.

use std::{collections::BTreeSet, rc::Rc};

use indexmap::{IndexMap, IndexSet};

use super::{
    catalog::Catalog,
    dataset::{Dataset, StudyCell},
    findings::{Caveat, Findings, Mask},
    resample::Variant,
    sources::on_request,
};
use crate::{
    Basis, Result, Table, Value,
    spec::{Mode, steps::Query},
    table::number::brief,
};

/// A run that takes longer than its limit by more than this share, and these seconds, is pointed out.
const OVERRUN: (f64, f64) = (0.1, 0.2);

impl StudyCell {
    pub fn is_clocked(&self) -> bool {
        self.records().any(|record| record.clocked)
    }
}

/// The variant in which measured times fail, if the spec reads any. Imported times are only read.
fn without_times(data: &Dataset) -> Option<Variant> {
    let is_measured = data.cells.iter().map(|cell| !cell.is_imported());
    on_request::mentions_times(&data.spec).then(|| Variant::Untimed(is_measured.collect()))
}

/// The variant in which the runs under a time limit fail, if there are any.
fn without_limited_runs(data: &Dataset) -> Option<Variant> {
    let fails: Vec<bool> = data.cells.iter().map(StudyCell::is_clocked).collect();
    fails.contains(&true).then_some(Variant::Failing(fails))
}

/// Whether the columns that a check or figure reads rest on measured times.
pub fn reads_times(catalog: &Catalog, query: &Query) -> bool {
    without_times(catalog.data).is_some_and(|variant| is_spoiled(catalog, query, &variant))
}

/// Whether they rest on runs under a time limit.
pub fn reads_limited_runs(catalog: &Catalog, query: &Query) -> bool {
    without_limited_runs(catalog.data).is_some_and(|variant| is_spoiled(catalog, query, &variant))
}

fn is_spoiled(catalog: &Catalog, query: &Query, variant: &Variant) -> bool {
    let mask = mask(catalog, std::slice::from_ref(variant), |catalog| catalog.query(query));
    mask.is_some_and(|Mask { columns, .. }| {
        columns.is_empty() || query.reads.is_empty() || query.reads.iter().any(|name| columns.contains(name))
    })
}

/// The part of a table that changes under any of the variants.
fn mask(
    catalog: &Catalog,
    variants: &[Variant],
    table: impl Fn(&Catalog) -> Result<Rc<Table>>,
) -> Option<Mask> {
    let Ok(real) = table(catalog) else { return Some(Mask::default()) };
    let (mut columns, mut rows) = (BTreeSet::new(), BTreeSet::new());
    for variant in variants {
        let spoiled =
            table(&catalog.under(variant)).ok().filter(|spoiled| spoiled.rows.len() == real.rows.len());
        let Some(spoiled) = spoiled else { return Some(Mask::default()) };
        for (column, name) in real.columns.iter().enumerate() {
            let other = spoiled.find(name);
            let differs = |&row: &usize| {
                other.is_none_or(|other| spoiled.rows[row].cells[other] != real.rows[row].cells[column])
            };
            for row in (0..real.rows.len()).filter(differs) {
                columns.insert(column);
                rows.insert(row);
            }
        }
    }
    let key = real.find("algorithm").filter(|key| !columns.contains(key));
    let labels =
        |key: usize| rows.iter().map(|&row| real.rows[row].cells[key].to_string()).collect::<IndexSet<_>>();
    (!columns.is_empty()).then(|| Mask {
        rows: key.map(|key| (real.columns[key].clone(), Vec::from_iter(labels(key)))),
        columns: real.names(&Vec::from_iter(columns)),
    })
}

/// Notes on each table and figure what a rerun need not repeat, and tells the reader of the time limit.
pub fn mark(findings: &mut Findings, data: &Dataset) {
    let variants: Vec<Variant> = without_times(data).into_iter().chain(without_limited_runs(data)).collect();
    if variants.is_empty() {
        return;
    }
    let (catalog, spec) = (Catalog::new(data), &data.spec);
    let has_limited_runs = data.cells.iter().any(StudyCell::is_clocked);
    // The tables of a comparison are not all the spec's, and those that are show other algorithms.
    let is_analysed_alone = spec.invocation.mode == Mode::Run;
    for shown in &mut findings.tables {
        let name = &shown.heading.name;
        if !is_analysed_alone {
            shown.heading.clocked |= has_limited_runs
                || spec.tables.get(name).is_some_and(|table| reads_times(&catalog, &table.query));
        } else if let Some(mask) = mask(&catalog, &variants, |catalog| catalog.table(name)) {
            (shown.heading.clocked, shown.mask) = (true, mask);
        }
    }
    for figure in &mut findings.figures {
        let own = spec.figures.iter().find(|own| own.heading.name == figure.heading.name);
        figure.heading.clocked |= match own.and_then(|own| own.content.value.query()) {
            // The file of its numbers may hold every column of its table.
            Some(query) if is_analysed_alone || !has_limited_runs => {
                mask(&catalog, &variants, |catalog| catalog.query(query)).is_some()
            }
            _ => has_limited_runs,
        };
    }
    findings.caveats.extend(caveats(data));
}

/// The longest run of an algorithm that took clearly more than its time limit.
#[derive(Debug, Clone, Copy)]
pub struct Overrun {
    seconds: f64,
    limit: f64,
}

impl Overrun {
    pub fn of(data: &Dataset, cell: &StudyCell) -> Option<Self> {
        let limit = limit_of(data, cell)?;
        let finished = cell.records().filter(|record| record.is_ok());
        let seconds = finished.filter_map(|record| record.seconds()).fold(0.0, f64::max);
        (seconds - limit > (OVERRUN.0 * limit).max(OVERRUN.1)).then_some(Self { seconds, limit })
    }

    pub fn longer(self, other: Self) -> Self {
        if other.seconds > self.seconds { other } else { self }
    }

    /// Without a full stop.
    pub fn sentence(self, label: &str) -> String {
        let (seconds, limit) = (brief(self.seconds), self.limit);
        format!("A run of {label} took {seconds} s, with its start-up, although the limit is {limit} s")
    }
}

fn limit_of(data: &Dataset, cell: &StudyCell) -> Option<f64> {
    let part = data.part_of(cell).filter(|_| cell.is_clocked())?;
    let limit = part.time_limit.or(part.algorithms.get(cell.origin?.algorithm)?.timeout)?;
    Some(limit.as_secs_f64())
}

/// A sentence for each algorithm that overran, by its label.
pub fn overruns(data: &Dataset) -> IndexMap<&str, String> {
    let mut longest = IndexMap::<&str, Overrun>::new();
    for (cell, overrun) in data.cells.iter().filter_map(|cell| Some((cell, Overrun::of(data, cell)?))) {
        let own = longest.entry(&cell.algorithm).or_insert(overrun);
        *own = own.longer(overrun);
    }
    longest.into_iter().map(|(label, overrun)| (label, overrun.sentence(label) + ".")).collect()
}

fn caveats(data: &Dataset) -> Vec<Caveat> {
    let mut limited = IndexMap::<_, IndexSet<&str>>::new();
    for (cell, limit) in data.cells.iter().filter_map(|cell| Some((cell, limit_of(data, cell)?))) {
        limited.entry(Value::from(limit)).or_default().insert(&cell.algorithm);
    }
    let caveat = |labels: Vec<&str>, note: String| Caveat::new(labels, Basis::Original, note);
    let limited = limited.into_iter().map(|(limit, labels)| {
        caveat(
            Vec::from_iter(labels),
            format!("Under a time limit of {limit} s, the results depend on the machine and its load."),
        )
    });
    limited.chain(overruns(data).into_iter().map(|(label, note)| caveat(vec![label], note))).collect()
}
