//! From the runs to a benchmark.

use std::collections::{HashMap, HashSet};

use super::benchmark::{Benchmark, Entry, Sample, Trial};
use crate::{
    Sense,
    analysis::dataset::{Cell, Dataset},
};

/// The runs of every part that takes added algorithms. The other parts only add to the best values known.
pub fn benchmark_of(data: &Dataset) -> Benchmark {
    let sense = data.sense.unwrap_or(Sense::Minimise);
    let better = |a, b| if sense.prefers(b, a) { b } else { a };
    let mut best = HashMap::new();
    for (cell, run) in data.runs() {
        if let Some(objective) = run.record.objective {
            let best = best.entry(cell.instance).or_insert(objective);
            *best = better(*best, objective);
        }
    }
    let entry = |cell: &Cell| {
        let entry = entry(data, cell);
        let values = entry.known.into_iter().chain(best.get(&cell.instance).copied());
        Entry { known: values.reduce(better), ..entry }
    };
    let row =
        |cell: &Cell| Some(cell.identity[data.columns.iter().position(|name| name == "design_row")?].clone());
    // An algorithm that a Taguchi design tunes is represented by its chosen levels, on their fresh seeds.
    let is_chosen = |cell: &Cell| row(cell) == Some("chosen".into());
    let tuned: HashSet<_> =
        data.cells.iter().filter(|cell| is_chosen(cell)).map(|cell| cell.origin).collect();
    let competes = |cell: &&Cell| {
        data.spec.parts[cell.origin.part].is_compared() && (is_chosen(cell) || !tuned.contains(&cell.origin))
    };
    Benchmark::new(sense, data.cells.iter().filter(competes).map(entry).collect())
}

pub fn entry(data: &Dataset, cell: &Cell) -> Entry {
    let instance = &data.instances[cell.instance];
    let trials = cell.runs.iter().map(|run| Trial {
        seed: run.seed,
        objective: run.record.objective,
        work: run.record.work,
        curve: run.record.curve.to_vec(),
    });
    Entry {
        instance: instance.label.clone(),
        cluster: data.spec.parts[cell.origin.part].instances[cell.origin.instance].cluster(),
        settings: instance.settings.clone(),
        known: instance.known,
        algorithm: cell.algorithm.to_string(),
        params: (*cell.params).clone(),
        added: cell.added,
        sample: Sample {
            runs: trials.collect(),
            fixed: cell.runs.len() == 1 && (cell.deterministic || cell.is_proven()),
            basis: cell.basis,
        },
    }
}
