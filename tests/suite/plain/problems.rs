//! Problems that a spec declares.

use super::{CHECKED, CHECKER, COST, UNCHECKED, assert_has, column, runs, sandbox};
use crate::support::{Sandbox, project};

const SEVEN: &str = r#"echo 7 >"$2"; echo cost 107"#;
const CLAIM: &str = "claims: [{id: c, claim: It is 107., checks: {measured: objective, published: 107}}]";

#[test]
fn patterns_expand_in_natural_order_and_gaps_come_from_the_known_values() {
    let head = format!(
        "{CHECKED}\nknown: known.csv\ntables: {{t: {{steps: [{{select: [instance, objective, gap]}}]}}}}"
    );
    let sandbox = sandbox(&head, &[("a", "", SEVEN)]);
    sandbox
        .write("in/i10", "3")
        .write("in/i2", "13")
        .write("in/.i3", "0")
        .write("known.csv", "instance,value\ni1,100\ni2,25\n");
    assert_has(&sandbox.ok("run spec.yaml").stderr, &["`known` has no value for i10"]);
    assert_eq!(sandbox.read("results/spec/t.csv"), "instance,objective,gap\ni1,107,7\ni2,20,-20\ni10,10,\n");

    sandbox.write("spec.yaml", sandbox.read("spec.yaml").replace("minimise", "maximise")).ok("run spec.yaml");
    assert_eq!(column(&sandbox.csv("results/spec/t.csv"), "gap"), ["-7", "20", ""]);
}

#[test]
fn the_checker_and_not_the_program_decides() {
    let sandbox = sandbox(
        CHECKED,
        &[
            ("honest", COST, SEVEN),
            ("rounds", COST, r#"echo 4 >"$2"; echo cost 1e2"#),
            ("lies", COST, r#"echo 9 >"$2"; echo cost 107"#),
            ("wrong", "", r#"echo no >"$2""#),
            ("garbled", "", r#"echo '1 +' '*' >"$2""#),
            ("silent", "", "true"),
            ("folder", "", r#"mkdir "$2"; echo 1 >"$2/i1.sol""#),
        ],
    );
    assert_eq!(sandbox.repro("run spec.yaml").status, 1);
    let runs = runs(&sandbox);
    assert_eq!(column(&runs, "status"), ["ok", "ok", "failed", "infeasible", "failed", "failed", "ok"]);
    assert_eq!(column(&runs, "objective"), ["107", "104", "", "", "", "", "101"]);
    assert_has(&runs[2]["error"], &["reported an objective of 107, but its solution scores 109"]);
    assert_eq!(runs[3]["error"], "it says no");
    assert_has(&runs[4]["error"], &["the checker failed"]);
    assert_has(&runs[5]["error"], &["wrote nothing to {solution}"]);
}

#[test]
fn a_verdict_without_a_checker_says_that_it_is_self_reported() {
    for (problem, basis) in [(UNCHECKED, "self-reported"), (CHECKED, "original")] {
        let sandbox =
            sandbox(&format!("{problem}\n{CLAIM}"), &[("a", &format!("{COST}, replicates: 1"), SEVEN)]);
        let shown = sandbox.ok("run spec.yaml").stdout;
        let verdict = &sandbox.csv("results/spec/verdicts.csv")[0];
        assert_eq!((&*verdict["verdict"], &*verdict["basis"]), ("reproduced", basis));
        for text in [&shown, &verdict["reason"], &sandbox.read("results/spec/runs.csv")] {
            assert_eq!(text.contains("self-reported"), problem == UNCHECKED, "{text}");
        }
    }
}

#[test]
fn stored_runs_follow_the_checker_and_the_instance() {
    let sandbox = sandbox(CHECKED, &[("a", "", r#"echo 7 >"$2"; echo >>started"#)]);
    let rerun = || {
        let stderr = sandbox.ok("run spec.yaml").stderr;
        assert!(!stderr.contains("although"), "{stderr}");
        (runs(&sandbox)[0]["objective"].clone(), sandbox.read("started").len())
    };
    assert_eq!(rerun(), ("107".into(), 1));
    sandbox.write("check.sh", format!("# The same scores.\n{CHECKER}"));
    assert_eq!(rerun(), ("107".into(), 1));
    sandbox.write("check.sh", CHECKER.replace("x + ", "2 * x + "));
    assert_eq!(rerun(), ("114".into(), 1));
    sandbox.write("in/i1", "200");
    assert_eq!(rerun(), ("214".into(), 2));
}

#[test]
fn a_protocol_program_gets_the_path_and_its_solutions_are_checked() {
    let sandbox = sandbox(CHECKED, &[]);
    let script = r#"import json
run = json.loads(input())
print(json.dumps({"type": "solution", "solution": open(run["instance"]["path"]).read()}))"#;
    sandbox
        .write("talk.py", script)
        .write("spec.yaml", sandbox.read("spec.yaml") + "  - {label: a, command: [python3, -S, talk.py]}");
    sandbox.ok("run spec.yaml");
    assert_eq!(runs(&sandbox)[0]["objective"], "200");
}

#[test]
fn mistakes_in_a_declaration_are_refused_with_their_place() {
    let cases: [(&str, &[&str]); 6] = [
        ("problem: sums", &["spec.yaml:1:", "{name: sums, sense: minimise}"]),
        ("problem: {name: sums}", &["`sense` is missing"]),
        ("problem: {name: sums, sense: min}", &["spec.yaml:1:", "minimise"]),
        (r#"problem: {name: s, sense: minimise, check: [sh, "{solutoin}"]}"#, &["did you mean `{solution}`"]),
        (
            r#"problem: {name: s, sense: minimise, check: [sh, "{instance}"]}"#,
            &["would not see the solution"],
        ),
        (UNCHECKED, &["nothing gives the objective"]),
    ];
    for (head, words) in cases {
        sandbox(head, &[("a", "", SEVEN)]).refuses("check spec.yaml", words);
    }
    let sandbox = sandbox(&format!("{CHECKED}\nknown: known.csv"), &[("a", "", SEVEN)]);
    sandbox
        .write("known.csv", "instance,value\ni1,1\ni1,2\n")
        .refuses("check spec.yaml", &["known.csv:3", "another value"]);
    sandbox.write("spec.yaml", sandbox.read("spec.yaml").replace("in/i*", "in/j*"));
    sandbox.refuses("check spec.yaml", &["spec.yaml:3", "no file matches `in/j*`"]);
}

#[test]
fn the_job_shop_example_runs_on_its_own_instance() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run {}", project("examples/jobshop/small.yaml").display()));
    assert_eq!(column(&sandbox.csv("results/small/runs.csv"), "objective"), ["84", "87", "102"]);
    assert!(std::fs::read_to_string(project("examples/jobshop/spec.yaml")).unwrap().lines().count() <= 40);
}

#[test]
fn an_ordering_rests_only_on_the_algorithms_that_it_names() {
    let spec = |than: &str| {
        format!(
            "problem: ptsp\ninstances: [octagon]\nreplicates: 1\nalgorithms: [radial-sort, best, \
             {{label: mine, command: [sh, -c, 'echo cost 9e9', '{{instance}}'], parse: {{objective: 'cost (.+)'}}}}]\n\
             claims: [{{id: A, claim: B, checks: {{better: best, than: {than}}}}}]"
        )
    };
    for (than, is_self_reported) in [("radial-sort", false), ("mine", true)] {
        let sandbox = Sandbox::new();
        sandbox.write("spec.yaml", spec(than)).ok("run spec.yaml");
        assert_eq!(sandbox.read("results/spec/verdicts.csv").contains("self-reported"), is_self_reported);
    }
}
