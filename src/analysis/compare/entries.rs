//! From the cells of a study to a benchmark, and the names that it gives them.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::benchmark::{Benchmark, Entry, Sample, Trial};
use crate::{
    Sense,
    analysis::{
        clock::{Overrun, limit_of},
        dataset::{Dataset, StudyCell},
    },
    study::{ComparedAs, Study},
};

/// For each instance, the best objective that is known or that any run found.
pub fn best_values(data: &Study) -> Vec<Option<f64>> {
    let sense = data.sense.unwrap_or(Sense::Minimise);
    let mut best: Vec<Option<f64>> = data.instances.iter().map(|instance| instance.known).collect();
    for (cell, run) in data.runs() {
        let values = best[cell.instance].into_iter().chain(run.record.objective);
        best[cell.instance] = values.reduce(|a, b| if sense.prefers(b, a) { b } else { a });
    }
    best
}

/// The runs of every part that takes added algorithms. The other parts only add to the best values known.
pub fn benchmark_of(data: &Dataset) -> Benchmark {
    let sense = data.sense.unwrap_or(Sense::Minimise);
    let best = best_values(data);
    let entry = |cell: &StudyCell| Entry { known: best[cell.instance], ..entry(data, cell) };
    let row = |cell: &StudyCell| {
        Some(cell.identity[data.columns.iter().position(|name| name == "design_row")?].clone())
    };
    // An algorithm that a Taguchi design tunes is represented by its chosen levels, on their fresh seeds.
    let is_chosen = |cell: &StudyCell| row(cell) == Some("chosen".into());
    let tuned: HashSet<_> =
        data.cells.iter().filter(|cell| is_chosen(cell)).filter_map(|cell| cell.origin).collect();
    let competes = |cell: &&StudyCell| {
        let is_tuned = cell.origin.is_some_and(|origin| tuned.contains(&origin));
        data.is_compared(cell) && (!is_tuned || is_chosen(cell))
    };
    Benchmark::by(data.gaps, sense, data.cells.iter().filter(competes).map(entry).collect())
}

pub fn entry(data: &Dataset, cell: &StudyCell) -> Entry {
    let (instance, limit) = (&data.instances[cell.instance], limit_of(data, cell));
    let trials = cell.runs.iter().map(|run| Trial::of(Arc::clone(&run.record), limit));
    let seeds = cell.runs.iter().map(|run| cell.origin.and(run.seed).unwrap_or(run.number as u64));
    let is_uniform = cell.records().all(|record| record.objective == cell.runs[0].record.objective);
    Entry {
        instance: instance.label.clone(),
        cluster: Some(instance.unit()),
        settings: instance.settings.clone(),
        known: instance.known,
        algorithm: cell.algorithm.to_string(),
        params: (*cell.params).clone(),
        added: cell.added,
        sample: Sample {
            runs: trials.collect(),
            seeds: seeds.collect(),
            fixed: (cell.deterministic || cell.is_proven()) && is_uniform,
            imported: cell.is_imported(),
            self_reported: cell.is_self_reported(),
            overrun: Overrun::of(data, cell),
            basis: cell.basis,
            cells: Vec::from_iter(data.cells.element_offset(cell)),
            totals: Default::default(),
        },
    }
}

impl Benchmark {
    /// By the position of the cell.
    pub fn names(&self) -> HashMap<usize, ComparedAs> {
        let variants: Vec<Arc<str>> = self.variants.iter().map(|own| own.name.as_str().into()).collect();
        let mut names = HashMap::new();
        for (unit, cases) in &self.instances {
            for case in cases {
                let [unit, name] = [unit, &case.name].map(|name| Arc::<str>::from(name.as_str()));
                for (&at, sample) in &case.samples {
                    let own =
                        ComparedAs { unit: unit.clone(), case: name.clone(), variant: variants[at].clone() };
                    names.extend(sample.cells.iter().map(|&cell| (cell, own.clone())));
                }
            }
        }
        names
    }
}
