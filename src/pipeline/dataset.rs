//! From a plan and its records to the data that the analysis reads.

use std::sync::Arc;

use super::problem_tables::LoadedProblem;
use crate::{
    analysis::dataset::{Dataset, Instance, Replicate, StudyCell},
    model::record::Records,
    run::plan::{self, Plan, Subject},
    study::Study,
};

/// The cells without any run, for finding a spec's mistakes.
pub fn without_runs(plan: &Plan) -> Dataset {
    let mut data = of(plan, &Records::new());
    data.study.cells.iter_mut().for_each(|cell| cell.runs = Arc::default());
    data
}

/// A run that has no record is left out.
pub fn of(plan: &Plan, records: &Records) -> Dataset {
    let spec = Arc::new(plan.spec.clone());
    let mut instances: Vec<Instance> =
        plan.subjects.iter().map(instance).chain(plan.imported.instances.iter().cloned()).collect();
    for (&position, &known) in &plan.imported.known {
        instances[position].known.get_or_insert(known);
    }
    let instances: Arc<[Instance]> = instances.into();
    let imported = plan.imported.cells.iter().cloned();
    let loaded = plan.subjects.iter().map(|subject| Arc::clone(&subject.loaded.instance)).collect();
    let problem = plan.problem.as_ref();
    let study = Study {
        sense: plan.sense(),
        objective: problem.map_or("objective", |problem| problem.objective).into(),
        work: problem.map_or("work", |problem| problem.work).into(),
        gaps: spec.gap_rule(),
        columns: plan.columns.clone(),
        cells: plan.cells.iter().map(|planned| cell(plan, planned, records)).chain(imported).collect(),
        imports: plan.imported.files.clone().into(),
        instances: Arc::clone(&instances),
    };
    Dataset { study, problem: Arc::new(LoadedProblem::new(Arc::clone(&spec), instances, loaded)), spec }
}

fn instance(subject: &Subject) -> Instance {
    Instance {
        label: subject.label.clone(),
        settings: subject.settings.clone(),
        identity: subject.identity.clone(),
        known: subject.known.map(|known| known.objective),
        proven: subject.known.is_some_and(|known| known.proven),
        provenance: subject.provenance.clone(),
        download: subject.loaded.download.clone(),
    }
}

fn cell(plan: &Plan, planned: &plan::PlannedCell, records: &Records) -> StudyCell {
    let algorithm = plan.algorithm_of(planned);
    let finished = |run: usize| {
        let record = records.get(run)?.clone()?;
        Some(Replicate { number: planned.replicate(run), seed: Some(planned.seed(run)), record })
    };
    let runs: Arc<[Replicate]> = planned.runs().filter_map(finished).collect();
    // An algorithm that clones the random stream leaves it unused too, but then its results differ.
    let is_observed =
        runs.iter().all(|run| run.record.deterministic && run.record.objective == runs[0].record.objective);
    let is_declared = algorithm.replicates == Some(1) && !runs.iter().any(|run| run.record.clocked);
    StudyCell {
        origin: Some(planned.origin),
        instance: planned.subject,
        identity: planned.identity.clone(),
        algorithm: algorithm.label.as_str().into(),
        params: Arc::clone(&planned.params),
        added: algorithm.added,
        deterministic: is_declared || is_observed,
        is_known_random: !is_observed && planned.program.is_none(),
        provenance: Arc::clone(&planned.provenance),
        basis: planned.basis,
        fingerprint: planned.fingerprint(),
        runs,
    }
}
