//! Imported runs as cells of a dataset, beside those that the plan made.

use std::{path::Path, sync::Arc};

use crate::{
    Error, Provenance, Result,
    analysis::dataset::{Instance, Replicate, StudyCell},
    run::{import::Run, plan::Plan},
    spec::Spec,
};

/// The instances that only the imported files name.
pub fn instances(plan: &Plan) -> impl Iterator<Item = Instance> {
    let known = |label: &String| plan.spec.known.as_ref()?.value.get(label).copied();
    plan.imported.instances.iter().map(move |named| Instance {
        label: named.label.clone(),
        settings: named.settings.clone(),
        identity: named.identity.clone(),
        known: known(&named.label).map(|known| known.objective),
        proven: known(&named.label).is_some_and(|known| known.proven),
        provenance: Provenance::original(),
    })
}

pub fn cells(plan: &Plan, instances: &[Instance], has_runs: bool) -> impl Iterator<Item = StudyCell> {
    let replicate =
        |run: &Run| Replicate { number: run.number, seed: run.seed, record: Arc::clone(&run.record) };
    (0..).zip(&plan.imported.cells).map(move |(position, cell)| StudyCell {
        origin: None,
        instance: cell.instance,
        identity: cell.identity.clone(),
        algorithm: Arc::clone(&cell.algorithm),
        params: Arc::clone(&cell.params),
        added: cell.added,
        deterministic: cell.deterministic,
        is_known_random: false,
        provenance: Arc::clone(&cell.provenance),
        basis: cell.provenance.basis.max(instances[cell.instance].provenance.basis),
        fingerprint: position,
        runs: if has_runs { cell.runs.iter().map(replicate).collect() } else { Vec::new() },
    })
}

/// Refuses to write results into a folder that holds an imported file, which they could replace.
pub fn check_folder(spec: &Spec, folder: &Path) -> Result<()> {
    let Ok(real) = folder.canonicalize() else { return Ok(()) };
    let is_inside = |path: &Path| path.canonicalize().is_ok_and(|path| path.parent() == Some(&real));
    match spec.imports.iter().find(|import| is_inside(&import.path)) {
        Some(import) => Err(Error::input(format!(
            "the results would go to {}, where they could replace this file: copy it elsewhere, or use another --out",
            folder.display()
        ))
        .at(import.path.display())),
        None => Ok(()),
    }
}
