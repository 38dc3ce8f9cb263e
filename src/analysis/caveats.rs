//! Collects the stand-ins and fitted choices that a spec's numbers rest on.

use indexmap::{IndexMap, IndexSet};

use super::{
    dataset::{Dataset, StudyCell},
    findings::Caveat,
};
use crate::{Basis, Provenance, table::sense::beats_beyond_rounding};

pub fn of(data: &Dataset) -> Vec<Caveat> {
    let instances = data.instances.iter().map(|instance| (&*instance.label, &instance.provenance));
    let algorithms = data.cells.iter().map(|cell| (&*cell.algorithm, &*cell.provenance));
    let tables =
        data.spec.published.iter().filter_map(|(name, own)| Some((&**name, own.provenance.as_ref()?)));
    let solutions =
        data.spec.solutions.iter().filter_map(|given| Some((&*given.label, given.provenance.as_ref()?)));

    let mut subjects = IndexMap::<(Basis, &String), IndexSet<&str>>::new();
    for (subject, Provenance { basis, note }) in instances.chain(algorithms).chain(tables).chain(solutions) {
        if *basis > Basis::Original || !note.is_empty() {
            subjects.entry((*basis, note)).or_default().insert(subject);
        }
    }
    let mut caveats = Vec::new();
    for ((basis, note), subjects) in subjects {
        caveats.push(Caveat::new(subjects, basis, note.clone()));
    }
    for import in data.imports.iter().filter(|import| !import.remarks.is_empty()) {
        caveats.push(Caveat::new([&import.file], Basis::Imported, import.remarks.join(" ")));
    }
    // One example of each doubt is enough for an algorithm.
    for doubt in [unchecked_record, passed_over] {
        let mut named = IndexSet::new();
        for cell in &data.cells {
            if let Some(note) = doubt(data, cell).filter(|_| named.insert(&cell.algorithm)) {
                caveats.push(Caveat::new([&*cell.algorithm], Basis::Original, note));
            }
        }
    }
    caveats
}

/// Printed objectives that beat the final one hint at a wrong pattern, sign or sense.
fn passed_over(data: &Dataset, cell: &StudyCell) -> Option<String> {
    let (printed, last) = cell.records().find_map(|record| record.passed_over.zip(record.objective))?;
    Some(format!(
        "It printed {printed} on {}, which beats its final objective of {last}. Such lines are left out \
         of its progress. Check the pattern for `objective`, and the problem's `sense`.",
        data.instances[cell.instance].label
    ))
}

/// An objective that nobody checked and that beats the known value may be a slip, which would move every gap.
fn unchecked_record(data: &Dataset, cell: &StudyCell) -> Option<String> {
    let (instance, is_unchecked) =
        (&data.instances[cell.instance], cell.is_imported() || cell.is_self_reported());
    // The import has a remark of its own on a proven optimum.
    let (sense, known) = data.sense.zip(instance.known).filter(|_| is_unchecked && !instance.proven)?;
    let mut objectives = cell.records().filter_map(|record| record.objective);
    let objective = objectives.find(|&objective| beats_beyond_rounding(sense, objective, known))?;
    Some(format!(
        "An unchecked objective beats the known value: {objective} against {known} on {}. \
         A comparison measures every gap on that instance from it.",
        instance.label
    ))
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
