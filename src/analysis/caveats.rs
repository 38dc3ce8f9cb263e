//! Collects the stand-ins and fitted choices that a spec's numbers rest on.

use indexmap::{IndexMap, IndexSet};

use super::{dataset::Dataset, findings::Caveat};
use crate::{Basis, Provenance, table::sense::beats_beyond_rounding};

pub fn of(data: &Dataset) -> Vec<Caveat> {
    let instances = data.instances.iter().map(|instance| (&*instance.label, &instance.provenance));
    let algorithms = data.cells.iter().map(|cell| (&*cell.algorithm, &*cell.provenance));
    let tables = data
        .spec
        .published
        .iter()
        .filter_map(|(name, published)| Some((name.as_str(), published.provenance.as_ref()?)));
    let solutions =
        data.spec.solutions.iter().filter_map(|given| Some((&*given.label, given.provenance.as_ref()?)));

    let mut subjects = IndexMap::<(Basis, &String), IndexSet<&str>>::new();
    for (subject, Provenance { basis, note }) in instances.chain(algorithms).chain(tables).chain(solutions) {
        if *basis > Basis::Original || !note.is_empty() {
            subjects.entry((*basis, note)).or_default().insert(subject);
        }
    }
    let caveat =
        |((basis, note), subjects): ((Basis, &String), _)| Caveat::new(subjects, basis, note.clone());
    let remarks = data.imports.iter().filter(|import| !import.remarks.is_empty());
    let remarks =
        remarks.map(|import| Caveat::new([&import.file], Basis::Imported, import.remarks.join(" ")));
    subjects
        .into_iter()
        .map(caveat)
        .chain(remarks)
        .chain(unchecked_records(data))
        .chain(passed_over(data))
        .collect()
}

/// Printed objectives that beat the final one hint at a wrong pattern, sign or sense.
fn passed_over(data: &Dataset) -> impl Iterator<Item = Caveat> {
    let mut examples = IndexMap::new();
    for (cell, run) in data.runs() {
        if let Some(objectives) = run.record.passed_over.zip(run.record.objective) {
            examples.entry(&*cell.algorithm).or_insert((objectives, &data.instances[cell.instance].label));
        }
    }
    examples.into_iter().map(|(label, ((printed, last), instance))| {
        let note = format!(
            "It printed {printed} on {instance}, which beats its final objective of {last}. Such lines are left out \
             of its progress. Check the pattern for `objective`, and the problem's `sense`."
        );
        Caveat::new([label], Basis::Original, note)
    })
}

/// An objective that nobody checked and that beats the known value may be a slip, which would move every gap.
fn unchecked_records(data: &Dataset) -> impl Iterator<Item = Caveat> {
    let mut examples = IndexMap::new();
    for cell in data.cells.iter().filter(|cell| cell.is_imported() || cell.is_self_reported()) {
        let instance = &data.instances[cell.instance];
        // The import has a remark of its own on a proven optimum.
        let Some((sense, known)) = data.sense.zip(instance.known).filter(|_| !instance.proven) else {
            continue;
        };
        let mut objectives = cell.records().filter_map(|record| record.objective);
        if let Some(objective) = objectives.find(|&objective| beats_beyond_rounding(sense, objective, known))
        {
            examples.entry(&*cell.algorithm).or_insert((objective, &instance.label, known));
        }
    }
    examples.into_iter().map(|(label, (objective, instance, known))| {
        let note = format!(
            "An unchecked objective beats the known value: {objective} against {known} on {instance}. \
             A comparison measures every gap on that instance from it."
        );
        Caveat::new([label], Basis::Original, note)
    })
}

/// Marks each imported algorithm in tables and figures, unless their basis already says it of all.
pub fn imported_labels(data: &Dataset) -> IndexMap<String, String> {
    if data.cells.iter().all(|cell| cell.is_imported() && cell.basis == Basis::Imported) {
        return IndexMap::new();
    }
    let labels = data.imports.iter().flat_map(|import| &import.algorithms);
    let marked = |label: &String| {
        (label.clone(), format!("{} (imported)", data.spec.labels.get(label).unwrap_or(label)))
    };
    labels.filter(|label| !label.ends_with("(imported)")).map(marked).collect()
}
