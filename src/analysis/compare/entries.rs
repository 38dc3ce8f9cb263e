//! From the runs to a benchmark.

use std::collections::{HashMap, HashSet};

use super::{
    benchmark::{Benchmark, Entry, Sample, Trial},
    clock::Clock,
};
use crate::{
    Sense, Value,
    analysis::{
        clock::Overrun,
        dataset::{Dataset, StudyCell},
    },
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
    let entry = |cell: &StudyCell| {
        let entry = entry(data, cell);
        let values = entry.known.into_iter().chain(best.get(&cell.instance).copied());
        Entry { known: values.reduce(better), ..entry }
    };
    let row = |cell: &StudyCell| {
        Some(cell.identity[data.columns.iter().position(|name| name == "design_row")?].clone())
    };
    // An algorithm that a Taguchi design tunes is represented by its chosen levels, on their fresh seeds.
    let is_chosen = |cell: &StudyCell| row(cell) == Some("chosen".into());
    let tuned: HashSet<_> =
        data.cells.iter().filter(|cell| is_chosen(cell)).filter_map(|cell| cell.origin).collect();
    let competes = |cell: &&StudyCell| {
        let is_tuned = cell.origin.is_some_and(|origin| tuned.contains(&origin));
        data.part_of(cell).is_none_or(|part| part.compare) && (!is_tuned || is_chosen(cell))
    };
    Benchmark::new(sense, data.cells.iter().filter(competes).map(entry).collect())
}

pub fn entry(data: &Dataset, cell: &StudyCell) -> Entry {
    let instance = &data.instances[cell.instance];
    let trials = cell.runs.iter().map(|run| Trial {
        seed: cell.origin.and(run.seed).unwrap_or(run.number as u64),
        objective: run.record.objective,
        work: run.record.work,
        curve: run.record.curve.to_vec(),
        clock: Clock::of(&run.record),
    });
    // The tag by which a spec says that some instances are not independent of each other.
    let cluster = instance.identity.get("cluster").filter(|_| !instance.settings.contains_key("cluster"));
    Entry {
        instance: instance.label.clone(),
        cluster: cluster.filter(|name| !name.is_missing()).map(Value::to_string),
        settings: instance.settings.clone(),
        known: instance.known,
        algorithm: cell.algorithm.to_string(),
        params: (*cell.params).clone(),
        added: cell.added,
        sample: Sample {
            runs: trials.collect(),
            fixed: cell.runs.len() == 1 && (cell.deterministic || cell.is_proven()),
            imported: cell.is_imported(),
            self_reported: cell.is_self_reported(),
            overrun: Overrun::of(data, cell),
            basis: cell.basis,
            cells: Vec::from_iter(data.cells.element_offset(cell)),
        },
    }
}
