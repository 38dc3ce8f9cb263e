//! Says of a claim whether it rests on imported runs, so that none of them passes for a rerun.

use indexmap::IndexSet;

use crate::{
    Basis, Result,
    analysis::{
        catalog::Catalog,
        dataset::{Dataset, Replicate, StudyCell},
        findings::{ClaimKind, Judgement},
    },
    text::listed,
};

/// A claim rests on a run if its numbers change when that run fails or is absent.
pub fn qualify(
    mut judgement: Judgement,
    data: &Dataset,
    judge: impl Fn(&Catalog) -> Result<Judgement>,
) -> Judgement {
    let unchanged = |data: Dataset| {
        let numbers = |judgement: &Judgement| {
            Vec::from_iter(judgement.rows.iter().map(|row| (row.measured.clone(), row.published.clone())))
        };
        judge(&Catalog::new(&data)).ok().filter(|other| numbers(other) == numbers(&judgement))
    };
    let with_failed = |imported: bool| {
        data.with_cells(data.cells.iter().map(|cell| match cell.is_imported() == imported {
            true => cell.with_runs(cell.runs.iter().map(Replicate::failed).collect()),
            false => cell.clone(),
        }))
    };
    let has_reruns = !data.cells.iter().all(StudyCell::is_imported);
    let reruns = || data.with_cells(data.cells.iter().filter(|cell| !cell.is_imported()).cloned());
    if has_reruns && let Some(own) = unchanged(with_failed(true)).and_then(|_| unchanged(reruns())) {
        return own;
    }
    if !has_reruns || unchanged(with_failed(false)).is_some() {
        judgement.kind = Some(ClaimKind::Audit);
    }
    let is_here = |label: &String| data.cells.iter().any(|cell| *cell.algorithm == **label);
    let files = data.imports.iter().filter(|import| import.algorithms.iter().any(is_here));
    let files = listed(&Vec::from_iter(files.map(|import| &import.file).collect::<IndexSet<_>>()));
    judgement.reason +=
        &format!(" This rests on runs that are imported from {files}, and not repeated here.");
    Judgement { basis: judgement.basis.max(Basis::Imported), ..judgement }
}
