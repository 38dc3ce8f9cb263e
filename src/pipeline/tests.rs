//! Algorithms that misbehave, which only a registry of our own can hold.

use std::path::Path;

use super::*;
use crate::{
    Algorithm, Outcome, Problem, Run, Value, model::record::Status, problems::ptsp::Ptsp,
    run::runner::Options,
};

crate::parameters! {
    struct Faulty {
        /// What goes wrong.
        fault: String = String::new(),
    }
}

impl Algorithm for Faulty {
    type Problem = Ptsp;
    const NAME: &'static str = "faulty";
    const ABOUT: &'static str = "";

    fn run(&self, problem: &Ptsp, run: &mut Run) -> Result<Outcome<<Ptsp as Problem>::Solution>> {
        let last = if self.fault == "infeasible" { 1 } else { 4 };
        let outcome = Outcome::new(problem.decode(&serde_json::json!({"tour": [1, 2, 3, last]}))?);
        match self.fault.as_str() {
            "panic" => panic!("on purpose"),
            "error" => return Err(Error::failure("it gave up")),
            "boast" => run.improved(1.0),
            "bound" => return Ok(outcome.with_bound(1e12)),
            _ => {}
        }
        Ok(outcome)
    }
}

/// Saves `spec` in `folder` and does its runs there, with [`Faulty`] among the algorithms.
pub(super) fn perform_in(folder: &Path, spec: &str, mode: Mode) -> Result<Performed> {
    let path = folder.join("spec.yaml");
    std::fs::write(&path, spec).unwrap();
    let invocation = Invocation { mode, ..Invocation::of(path.to_str().unwrap()) };
    let prepared = Prepared::load(&invocation, Registry::builtin().add::<Faulty>(), false)?;
    let mut runner = Runner::new(Options { out: folder.into(), ..Options::default() });
    Ok(perform(Opened::all(vec![prepared], &runner)?, &mut runner)?.remove(0))
}

#[test]
fn a_run_that_fails_in_any_way_is_recorded_retried_and_spares_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let spec = "problem: ptsp\ninstances: [portgen-4-1]\nalgorithms: [faulty]
sweep: {fault: [panic, error, infeasible, boast, bound, none]}
claims: [{id: A, claim: It ends., checks: {measured: objective, above: 0}}]";
    for expected_executions in [6, 5] {
        let performed = perform_in(folder.path(), spec, Mode::Run).unwrap();
        assert_eq!(performed.tally.executed, expected_executions);

        let failures: Vec<_> =
            performed.failures().map(|(.., record)| (record.status, record.error.clone().unwrap())).collect();
        assert_eq!(failures.len(), 5);
        assert_eq!(failures[2].0, Status::Infeasible);
        for (position, words) in [
            (0, "on purpose"),
            (0, "tests.rs"),
            (1, "gave up"),
            (3, "reported an objective of 1"),
            (4, "own bound"),
        ] {
            let (status, error) = &failures[position];
            assert!(*status == Status::Failed && error.contains(words), "{failures:?}");
        }
        let findings = performed.conclude().unwrap().findings;
        let summary = &findings.tables[0].table;
        let means: Vec<bool> =
            summary.rows().map(|cells| cells[summary.column("mean").unwrap()] == Value::Failed).collect();
        assert_eq!(means, [true, true, true, true, true, false]);
        assert_eq!(findings.verdicts[0].verdict.name(), "inconclusive");
    }
}

/// The same tables and verdicts come out if the analysis reads the stored study in place of the plan's.
#[test]
fn the_stored_study_is_all_that_the_analysis_needs() {
    let folder = tempfile::tempdir().unwrap();
    let imported =
        "instance,algorithm,p,objective,seconds\nportgen-4-1,old,0.5,9e6,2\nportgen-4-1,old,0.5,8e6,\n";
    std::fs::write(folder.path().join("old.csv"), imported).unwrap();
    let spec = "
problem: ptsp
instances: [portgen-4-1]
sweep: {p: [0.5, 1], fault: [error, none]}
algorithms: [faulty, radial-sort, {name: dla, params: {max_tours: 9}}]
import: [old.csv]
replicates: 3
tables: {all: {from: runs}, progress: {from: curves}, times: {steps: [{select: [seconds, seconds_to_best]}]}}
figures: {tour: {kind: drawing, solution: dla}}
claims: [{id: A, claim: It is better., steps: [{where: p == 1}], checks: {better: dla, than: radial-sort}}]";
    for mode in [Mode::Run, Mode::Compare { with: None, flags: Default::default() }] {
        let performed = perform_in(folder.path(), spec, mode).unwrap();
        let empty = dataset::without_runs(&performed.plan);
        let Written { findings, folder, .. } = performed.conclude().unwrap();

        let stored = crate::report::stored::Stored::open(&folder).unwrap().unwrap();
        let study = stored.study(Some(|record| record)).unwrap().study;
        assert_eq!(study.runs().count(), 2 * 3 * 4 + 2);
        let again = analysis::analyse(&Dataset { study, ..empty }).unwrap();
        let files = |findings: &Findings| {
            let out = tempfile::tempdir().unwrap();
            let mut folder = Folder::create(out.path()).unwrap();
            folder.findings(findings, false).unwrap();
            folder.commit(&performed.plan.spec.invocation, Default::default()).unwrap();
            std::fs::read_to_string(out.path().join("manifest.json")).unwrap()
        };
        let hashes = files(&again);
        assert!(hashes.contains("progress.csv") && hashes.contains("tour.png"));
        assert_eq!(hashes, files(&findings));
    }
}
