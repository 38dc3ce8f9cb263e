//! Finds which results rest on a clock: on a time that was measured, or on a run that a time limit may have ended.

use indexmap::{IndexMap, IndexSet};

use super::{
    catalog::Catalog,
    dataset::{Dataset, StudyCell},
    findings::{Caveat, Findings, Mask},
    sources::on_request,
};
use crate::{Basis, Table, Value, spec::Mode, table::number::brief};

/// A run that takes longer than its limit by more than this share, and these seconds, is pointed out.
const OVERRUN: (f64, f64) = (0.1, 0.15);

impl StudyCell {
    pub fn is_clocked(&self) -> bool {
        self.records().any(|record| record.clocked)
    }
}

/// The part of a table that rests on a clock.
fn mask(table: &Table) -> Option<Mask> {
    if table.history.shape.is_clocked() {
        return Some(Mask::default());
    }
    let is_clocked = |cell: &Value| cell.grounds().is_clocked();
    let columns: Vec<usize> = (0..table.columns.len())
        .filter(|&column| table.rows().any(|cells| is_clocked(&cells[column])))
        .collect();
    let key = table.find("algorithm").filter(|key| !columns.contains(key));
    let labels = |key: usize| {
        let rows = table.rows().filter(|cells| cells.iter().any(is_clocked));
        Vec::from_iter(rows.map(|cells| cells[key].to_string()).collect::<IndexSet<_>>())
    };
    (!columns.is_empty()).then(|| Mask {
        rows: key.map(|key| (table.columns[key].clone(), labels(key))),
        columns: table.names(&columns),
    })
}

/// Notes on each table and figure what a rerun need not repeat, and tells the reader of the time limit.
pub fn mark(findings: &mut Findings, data: &Dataset) {
    let has_limited_runs = data.cells.iter().any(StudyCell::is_clocked);
    if !has_limited_runs && !on_request::mentions_times(&data.spec) {
        return;
    }
    let (catalog, spec) = (Catalog::new(data), &data.spec);
    // The tables of a comparison are not all the spec's, and those that are show other algorithms.
    let is_analysed_alone = spec.invocation.mode == Mode::Run;
    for shown in &mut findings.tables {
        let name = &shown.heading.name;
        let own = || catalog.traced_table(name).map_or(Some(Mask::default()), |table| mask(&table));
        if !is_analysed_alone || spec.changes.contains_key(name) {
            if has_limited_runs || (spec.tables.contains_key(name) && own().is_some()) {
                (shown.heading.clocked, shown.mask) = (true, Mask::default());
            }
        } else if let Some(mask) = own() {
            (shown.heading.clocked, shown.mask) = (true, mask);
        }
    }
    for figure in &mut findings.figures {
        let own = spec.figures.iter().find(|own| own.heading.name == figure.heading.name);
        figure.heading.clocked |= match own.and_then(|own| own.content.value.query()) {
            // The file of its numbers may hold every column of its table.
            Some(query) if is_analysed_alone || !has_limited_runs => {
                catalog.traced(query).map_or(true, |table| mask(&table).is_some())
            }
            _ => has_limited_runs,
        };
    }
    findings.caveats.extend(caveats(data));
}

/// The runs of an algorithm that took clearly more than their time limit.
#[derive(Debug, Clone, Copy)]
pub struct Overrun {
    runs: usize,
    /// Of the longest.
    seconds: f64,
    limit: f64,
}

impl Overrun {
    pub fn of(data: &Dataset, cell: &StudyCell) -> Option<Self> {
        let limit = limit_of(data, cell).filter(|_| cell.is_clocked())?;
        let finished = cell.records().filter(|record| record.is_ok()).filter_map(|record| record.seconds());
        let late = finished.filter(|&seconds| is_overrun(seconds, limit));
        late.map(|seconds| Self { runs: 1, seconds, limit }).reduce(Self::and)
    }

    pub fn and(self, other: Self) -> Self {
        Self { runs: self.runs + other.runs, ..if other.seconds > self.seconds { other } else { self } }
    }

    /// Without a full stop.
    pub fn sentence(self, label: &str) -> String {
        let (seconds, limit) = (brief(self.seconds), self.limit);
        match self.runs {
            1 => format!(
                "A run of {label} took {seconds} s, with its start-up, although the limit is {limit} s"
            ),
            runs => format!(
                "The limit is {limit} s, but {runs} runs of {label} overran it, and took up to {seconds} s"
            ),
        }
    }
}

pub fn is_overrun(seconds: f64, limit: f64) -> bool {
    seconds - limit > (OVERRUN.0 * limit).max(OVERRUN.1)
}

/// The seconds that a cell's runs were allowed. For imported runs, only `--time-limit` says so.
pub fn limit_of(data: &Dataset, cell: &StudyCell) -> Option<f64> {
    let Some(origin) = cell.origin else { return data.spec.invocation.time_limit };
    let part = data.part_of(cell)?;
    Some(part.time_limit.or(part.algorithms.get(origin.algorithm)?.timeout)?.as_secs_f64())
}

/// A sentence for each algorithm that overran, by its label.
pub fn overruns<'a>(data: &Dataset, cells: impl Iterator<Item = &'a StudyCell>) -> IndexMap<&'a str, String> {
    let mut longest = IndexMap::<&str, Overrun>::new();
    for (cell, overrun) in cells.filter_map(|cell| Some((cell, Overrun::of(data, cell)?))) {
        longest.entry(&cell.algorithm).and_modify(|own| *own = own.and(overrun)).or_insert(overrun);
    }
    longest.into_iter().map(|(label, overrun)| (label, overrun.sentence(label) + ".")).collect()
}

fn caveats(data: &Dataset) -> Vec<Caveat> {
    let mut limited = IndexMap::<_, IndexSet<&str>>::new();
    let clocked = data.cells.iter().filter(|cell| cell.is_clocked());
    for (cell, limit) in clocked.filter_map(|cell| Some((cell, limit_of(data, cell)?))) {
        limited.entry(Value::from(limit)).or_default().insert(&cell.algorithm);
    }
    let limited = limited.into_iter().map(|(limit, labels)| {
        let note =
            format!("Under a time limit of {limit} s, the results depend on the machine and its load.");
        (Vec::from_iter(labels), note)
    });
    let overruns = overruns(data, data.cells.iter()).into_iter().map(|(label, note)| (vec![label], note));
    limited.chain(overruns).map(|(labels, note)| Caveat::new(labels, Basis::Original, note)).collect()
}
