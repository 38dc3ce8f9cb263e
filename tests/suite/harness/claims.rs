//! Verdicts and bases.

use super::experiment;
use crate::support::Sandbox;

fn verdicts(sandbox: &Sandbox) -> Vec<String> {
    sandbox
        .csv("results/spec/verdicts.csv")
        .iter()
        .map(|row| format!("{} {} {}", row["id"], row["basis"], row["verdict"]))
        .collect()
}

const CLAIMS: &str = "\
published: {paper: {rows: [{sum: 5, a: 2, b: 3}]}}
claims:
  - {id: sum, claim: It adds up., from: paper, checks: {measured: a + b, published: sum}}
  - {id: ok, claim: It ends., steps: {where: algorithm != 'random'}, checks: {measured: objective, above: 0}}
  - {id: wrong, claim: It is free., checks: {measured: objective, below: 1}}
  - {id: none, claim: Nobody loses., steps: {where: p > 1}, checks: {measured: objective, above: 0}}
  - {id: lost, claim: It is quick., untestable: The times are lost.}
";

#[test]
fn each_verdict_is_computed_and_only_strict_minds_a_failure() {
    let sandbox = experiment(CLAIMS);
    sandbox.ok("run spec.yaml");
    assert!(
        sandbox
            .read("results/spec/verdicts.csv")
            .starts_with("id,claim,published,measured,interval,basis,verdict,reason,source,origin,kind,")
    );
    let expected = [
        "sum printed reproduced",
        "ok original reproduced",
        "wrong original not-reproduced",
        "none printed inconclusive",
        "lost printed untestable",
    ];
    assert_eq!(verdicts(&sandbox), expected);
    assert_eq!(sandbox.repro("run spec.yaml --strict").status, 1);
}

#[test]
fn no_spec_can_make_a_stand_in_read_reproduced() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "spec.yaml",
        "problem: smclp\ninstances: [{name: g1_fitted, basis: original}]\nalgorithms: [{name: exact, replicates: 1}]\n\
         claims: [{id: A, claim: It covers., basis: printed, steps: [{group: [], compute: {best: max(objective)}}], checks: {measured: best, above: 0}}]",
    );
    assert!(sandbox.ok("run spec.yaml").stdout.contains("fitted"));
    assert_eq!(verdicts(&sandbox), ["A fitted consistent"]);
    assert_eq!(sandbox.csv("results/spec/runs.csv")[0]["basis"], "fitted");
}

#[test]
fn too_few_runs_are_inconclusive() {
    let sandbox = experiment(
        "claims:\n\
         - {id: mean, claim: It ends., steps: {group: [algorithm, p], compute: {m: mean(objective)}}, checks: {measured: m, below: 1e6}}\n\
         - {id: order, claim: Sorting wins., checks: {better: radial-sort, than: random, at: p}}\n\
         - {id: reversed, claim: Chance wins., checks: {better: random, than: radial-sort, at: p}}",
    );
    sandbox.ok("run spec.yaml --replicates 1");
    assert!(verdicts(&sandbox).iter().all(|verdict| verdict.ends_with("inconclusive")));
    sandbox.ok("run spec.yaml --replicates 12");
    assert_eq!(
        verdicts(&sandbox),
        ["mean original reproduced", "order original reproduced", "reversed original not-reproduced"]
    );
}

#[test]
fn curves_give_each_runs_best_at_a_stated_budget() {
    let sandbox = experiment(
        "tables: {ends: {from: curves, steps: [{where: work == 5}]}, starts: {from: curves, steps: [{where: work == 1}]}}\nfigures: {curves_by_p: {kind: anytime}}",
    );
    sandbox.ok("run spec.yaml");
    let [runs, starts, ends] =
        ["runs", "starts", "ends"].map(|name| sandbox.csv(&format!("results/spec/{name}.csv")));
    let number = crate::support::number;
    assert_eq!((starts.len(), ends.len()), (24, 24));
    (0..24).for_each(|run| {
        crate::support::assert_close(number(&ends[run], "best"), number(&runs[run], "objective"), 1e-8)
    });
    assert!((0..24).all(|run| number(&starts[run], "best") >= number(&ends[run], "best")));
    assert!((12..24).any(|run| number(&starts[run], "best") > number(&ends[run], "best")));
    assert_eq!(sandbox.csv("results/spec/curves_by_p.csv").len(), 6 * 8);
}
