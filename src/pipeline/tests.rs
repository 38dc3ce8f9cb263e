//! Algorithms that misbehave, which only a registry of our own can hold.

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

#[test]
fn a_run_that_fails_in_any_way_is_recorded_retried_and_spares_the_others() {
    let folder = tempfile::tempdir().unwrap();
    let spec = folder.path().join("spec.yaml");
    let faults = "sweep: {fault: [panic, error, infeasible, boast, bound, none]}";
    let claim = "claims: [{id: A, claim: It ends., checks: {measured: objective, above: 0}}]";
    std::fs::write(
        &spec,
        format!("problem: ptsp\ninstances: [portgen-4-1]\nalgorithms: [faulty]\n{faults}\n{claim}"),
    )
    .unwrap();
    let mut registry = Registry::builtin();
    registry.add::<Faulty>();

    for expected_executions in [6, 5] {
        let mut runner = Runner::new(Options { out: folder.path().into(), ..Options::default() }, |_| {});
        let prepared = Prepared::load(&Invocation::of(spec.to_str().unwrap()), &registry, false).unwrap();
        let performed =
            perform(Opened::all(vec![prepared], &runner).unwrap(), &mut runner).unwrap().remove(0);
        assert_eq!(runner.tally.executed, expected_executions);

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
            assert!(
                failures[position].0 == Status::Failed && failures[position].1.contains(words),
                "{failures:?}"
            );
        }
        let findings = performed.conclude().unwrap().findings;
        let summary = &findings.tables[0].table;
        let means: Vec<bool> =
            summary.rows().map(|cells| cells[summary.column("mean").unwrap()] == Value::Failed).collect();
        assert_eq!(means, [true, true, true, true, true, false]);
        assert_eq!(findings.verdicts[0].verdict.name(), "inconclusive");
    }
}
