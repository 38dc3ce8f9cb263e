//! A paper's table as it is printed, against runs.

use super::{assert_says, column, verdicts};
use crate::support::{Sandbox, assert_close, number};

/// Four runs of `GA` and `ILS` on two instances.
fn study(spec: &str) -> Sandbox {
    let cells = [
        ("p,GA", [10, 10, 12, 14]),
        ("p,ILS", [10; 4]),
        ("q,GA", [21, 23, 25, 27]),
        ("q,ILS", [20, 20, 20, 22]),
    ];
    let line = |(cell, values): (&str, [i32; 4])| values.map(|value| format!("{cell},{value}\n")).concat();
    let sandbox = Sandbox::new();
    sandbox.write("runs.csv", format!("instance,algorithm,objective\n{}", cells.map(line).concat()));
    sandbox.write("spec.yaml", format!("import: [runs.csv]\n{spec}"));
    sandbox
}

const AUDIT: &str = "\
published: {paper: paper.csv}
claims:
  - id: T
    claim: The table follows from the runs.
    steps:
      - group: [instance, algorithm]
        compute: {best: min(objective), avg: mean(objective), hits: count(objective == min(objective))}
      - beside: paper
    checks: {cells: all, published_runs: these}
";

const WIDE: &str = "\
Instance,ga_Best,ga_Avg,ga_hits,ils_Best,ils_Avg,ils_hits
p,10,11.5,2/4,10,10.0,4/4
q,21,24.0,1/4,20,20.5,3/4
r,30,31.0,1/4,30,30.0,4/4
";

#[test]
fn a_wide_table_is_checked_as_it_is_and_instances_without_runs_are_left_out() {
    let sandbox = study(AUDIT);
    let claims = verdicts(sandbox.write("paper.csv", WIDE), "spec");
    assert_says(&claims[0], "reproduced", &["leaves out 1 published instance with no runs: r"]);
    assert_eq!(sandbox.csv("results/spec/checks.csv").len(), 12);
    let claims = verdicts(sandbox.write("paper.csv", WIDE.replace("3/4", "2/4")), "spec");
    assert_says(&claims[0], "not-reproduced", &["q, ILS"]);
}

#[test]
fn a_published_best_cannot_beat_a_proven_optimum() {
    let spec = "\
problem: {name: p, sense: minimise}
known: known.csv
published: {paper: {rows: [{instance: q, best: 19}]}}
claims:
  - id: B
    claim: The best run is as printed.
    steps: [{where: algorithm == 'GA'}, {group: [instance], compute: {best: min(objective)}}, beside: paper]
    checks: {cells: all, published_runs: 4}
";
    let sandbox = study(spec);
    sandbox.write("known.csv", "instance,known,optimal\np,10,true\nq,20,true\n");
    assert_says(&verdicts(&sandbox, "spec")[0], "not-reproduced", &["proven optimum of 20"]);
    sandbox.write("known.csv", "instance,known,optimal\np,10,true\nq,20,false\n");
    assert_says(&verdicts(&sandbox, "spec")[0], "inconclusive", &["best known value of 20"]);
}

#[test]
fn a_pass_names_its_weakest_row() {
    let sandbox = study(&AUDIT.replace("these", "these, within: 3"));
    let output = sandbox.write("paper.csv", WIDE).ok("run spec.yaml");
    let claim = &sandbox.csv("results/spec/verdicts.csv")[0];
    // One hit could have been printed as four.
    assert_eq!(claim["unnoticed_percent"], "300");
    assert!(
        output.stdout.lines().any(|line| line.contains("reproduced") && line.contains("300%")),
        "{output:?}"
    );
}

#[test]
fn a_mean_over_instances_takes_the_instance_as_its_unit() {
    let sandbox = study("tables: {t: {steps: [{group: [algorithm], compute: {m: mean(objective)}}]}}");
    sandbox.ok("run spec.yaml");
    let row = &sandbox.csv("results/spec/t.csv")[0];
    // The means are 11.5 and 24, and Student's quantile for one degree of freedom is 12.706.
    assert_close(number(row, "m_high") - number(row, "m"), 12.706 * 6.25, 0.01);
}

#[test]
fn a_published_mean_rank_and_p_value_are_checked_against_the_comparison() {
    let spec = "\
published:
  ranks: {rows: [{algorithm: GA, mean_rank: 2}, {algorithm: ILS, mean_rank: 1}]}
  tests: {rows: [{p: '< 0.001'}]}
claims:
  - {id: R, claim: The ranks hold., from: compare_algorithms, steps: [beside: ranks], checks: {cells: all, published_runs: these}}
  - {id: P, claim: The test holds., from: compare_pairs, steps: [beside: tests], checks: {cells: all, published_runs: these}}
";
    assert_eq!(column(&verdicts(&study(spec), "spec"), "verdict"), ["reproduced", "not-reproduced"]);
}

fn with_runs(rows: impl Iterator<Item = String>, rest: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", format!("instance,algorithm,run,objective\n{}", rows.collect::<String>()));
    sandbox.write("s.yaml", format!("import: r.csv\n{rest}"));
    sandbox
}

#[test]
fn a_function_that_gives_a_statistic_back_keeps_its_interval() {
    let rows = (0..30).map(|run| format!("p,A,{run},{}\n", 1000 + if run < 27 { 0 } else { run - 25 }));
    let claim = |(id, value): (usize, &str)| {
        let steps =
            format!("[{{group: [], compute: {{v: mean(objective)}}}}, {{derive: {{v: \"{value}\"}}}}]");
        format!(
            "- {{id: c{id}, claim: c, steps: {steps}, checks: {{measured: v, published: 1001.5, published_runs: 10}}}}\n"
        )
    };
    let values = ["v", "abs(v)", "round(v, 3)", "if(v > 0, v, 0)", "greatest(v, 0)"];
    let sandbox = with_runs(
        rows,
        &format!("claims:\n{}", values.into_iter().enumerate().map(claim).collect::<String>()),
    );
    let all = verdicts(&sandbox, "s");
    for name in ["verdict", "interval", "unnoticed_percent"] {
        assert_eq!(column(&all, name), [all[0][name].as_str(); 5]);
    }
}

#[test]
fn a_wild_run_in_one_row_keeps_the_mean_of_another_from_failing() {
    let judged = |wild: f64| {
        let row = |(instance, run): (&str, u32)| {
            let objective = if (instance, run) == ("a", 0) { wild } else { 1.0 + f64::from(run) / 100.0 };
            format!("{instance},A,{run},{objective}\n")
        };
        let rows =
            ["a", "b"].into_iter().flat_map(|instance| (0..20).map(move |run| (instance, run))).map(row);
        let claim = "{id: T, claim: c, steps: [{group: [instance], compute: {v: mean(objective)}}, {beside: t}], \
                     checks: {cells: all, published_runs: 10}}";
        let sandbox = with_runs(rows, &format!("published: {{t: t.csv}}\nclaims: [{claim}]"));
        sandbox.write("t.csv", "instance,v\na,1.10\nb,7.00\n");
        verdicts(&sandbox, "s")[0]["verdict"].clone()
    };
    assert_eq!([judged(60.0), judged(1.0)], ["inconclusive", "not-reproduced"]);
}

#[test]
fn a_smaller_gap_is_better_in_any_problem_and_a_best_of_zero_has_gaps() {
    let rows = |scale: i32| {
        (0..10).map(move |run| format!("p,A,{run},{}\np,B,{run},{}\n", scale * run, scale * (20 + run)))
    };
    let claim = "claims: [{id: C, claim: c, checks: {better: A, than: B, measured: gap_to_best}}]";
    for (scale, sense) in [(1, "minimise"), (-1, "maximise")] {
        let sandbox = with_runs(rows(scale), &format!("problem: {{name: p, sense: {sense}}}\n{claim}"));
        assert_says(&verdicts(&sandbox, "s")[0], "reproduced", &["15.517 against 84.483"]);
    }
}

/// GA has a run of 5 and `other` one of 6. The claim checks their best runs against `t.csv`.
fn audit_of_ga_and(other: &str) -> Sandbox {
    let claim = "{id: T, claim: c, steps: [{group: [instance, algorithm], compute: {best: min(objective)}}, {beside: t}], \
                 checks: {cells: all, published_runs: these}}";
    let rows = ["p,GA,1,5\n".into(), format!("p,{other},1,6\n")].into_iter();
    with_runs(rows, &format!("published: {{t: t.csv}}\nclaims: [{claim}]"))
}

#[test]
fn the_columns_of_a_method_under_another_name_are_warned_of() {
    let sandbox = audit_of_ga_and("SA_BASE");
    let warnings = sandbox.write("t.csv", "instance,GA_best,SA_best\np,5,1\n").ok("run s.yaml").stderr;
    assert!(warnings.contains("`sa_best` has no measured column"), "{warnings}");
    assert!(sandbox.read("results/s/verdicts.csv").contains("Nothing is said of the published sa_best"));
}

#[test]
fn a_published_instance_that_is_named_once_stands_for_its_block() {
    let sandbox = audit_of_ga_and("SA");
    sandbox.write("t.csv", "instance,algorithm,best\np,GA,5\n,SA,9\n").ok("run s.yaml");
    assert_eq!(sandbox.csv("results/s/verdicts.csv")[0]["verdict"], "not-reproduced");
}
