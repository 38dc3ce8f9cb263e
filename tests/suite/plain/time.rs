//! Time limits, times in tables and claims, and what `verify` makes of them.

use super::{CHECKED, COST, UNCHECKED, assert_has, column, runs, sandbox};
use crate::support::{Sandbox, assert_close, number};

#[test]
fn a_time_limit_keeps_the_last_solution() {
    let sandbox = sandbox(
        &format!("{CHECKED}\ntime_limit: 1"),
        &[
            ("dies", "", r#"echo 7 >"$2"; sleep 60"#),
            ("answers", "", r#"trap 'echo 5 >"$2"; exit 0' TERM; sleep 60 & wait"#),
            ("ignores", "", r#"trap '' TERM; echo 3 >"$2"; sleep 60"#),
            ("ahead", COST, r#"echo 7 >"$2"; echo cost 107; echo cost 101; sleep 60"#),
            ("truncates", "", r#"trap 'echo no >"$2"; exit 1' TERM; echo 2 >"$2"; sleep 60 & wait"#),
            ("nothing", "", "sleep 60"),
            ("stalls", "", r#"echo 4 >"$2"; sleep 0.5; : >"$2"; sleep 60"#),
            ("spoils", "", r#"echo 4 >"$2"; sleep 0.5; printf 9 >"$2"; sleep 60"#),
        ],
    );
    let output = sandbox.repro("run spec.yaml --jobs 300");
    assert_has(&output.stderr, &["--jobs 300 is more than the"]);
    assert_eq!(column(&runs(&sandbox), "objective"), ["107", "105", "103", "107", "102", "", "104", "104"]);
    assert_eq!(runs(&sandbox)[5]["status"], "timeout");
    for row in sandbox.csv("results/spec/timings.csv") {
        assert!(number(&row, "seconds") >= 1.0 && row["cut_off"] == "true", "{row:?}");
        assert_close(number(&row, "overrun_seconds"), number(&row, "seconds") - 1.0, 1e-4);
    }
}

#[test]
fn a_program_that_is_told_the_limit_may_answer_just_after_it() {
    let sandbox = Sandbox::new();
    let algorithms = format!(
        r#"[{{label: late, command: [sh, -c, "sleep 0.3; sleep $0; echo cost 4", "{{time_limit}}"], {COST}}}]"#
    );
    sandbox.write("spec.yaml", format!("{UNCHECKED}\ninstances: [spec.yaml]\nalgorithms: {algorithms}"));
    sandbox.ok("run spec.yaml --time-limit 0.1");
    assert_eq!(runs(&sandbox)[0]["objective"], "4");
    assert_has(&sandbox.read("results/spec/index.json"), &["although the limit is 0.1 s"]);
    assert_has(&sandbox.ok("run spec.yaml --time-limit 0.2").stderr, &["the time limit changed"]);
}

#[test]
fn built_in_algorithms_and_protocol_programs_share_the_limit() {
    let sandbox = Sandbox::new();
    let script = r#"import json, time
run = json.loads(input())
assert run["time_limit"] == 0.3 and run["timeout"] is None
print(json.dumps({"type": "solution", "solution": {"tour": run["instance"]["nodes"]}}))
time.sleep(60)"#;
    sandbox.write("anytime.py", script).write(
        "spec.yaml",
        "problem: ptsp\ninstances: [eil51]\nsettings: {p: 1}\ntime_limit: 0.3\nalgorithms:
  - {name: random-best, params: {max_tours: 1000000000}}
  - radial-sort
  - {label: mine, command: [python3, -S, anytime.py]}",
    );
    sandbox.ok("run spec.yaml");
    assert_eq!(runs(&sandbox)[2]["objective"], "1308");
    assert_has(&sandbox.ok("verify").stdout, &["runs.csv: the rows of random-best, mine"]);

    // What did not look at the clock is still checked.
    let sorted = &runs(&sandbox)[1]["objective"];
    sandbox.write(
        "results/spec/runs.csv",
        sandbox.read("results/spec/runs.csv").replace(&format!("ok,{sorted},"), "ok,1,"),
    );
    let output = sandbox.repro("verify");
    assert_eq!(output.status, 1);
    assert_has(&output.stdout, &["runs.csv:3, column `objective`"]);
}

const TIMED: &str = "replicates: 6
tables:
  all: {steps: [{derive: {double: 2 * objective}}]}
  means:
    from: all
    steps: [{group: [algorithm], compute: {cost: max(objective), time: mean(seconds), cpu: max(cpu_seconds), found: max(seconds_to_best)}}]
claims:
  - {id: timed, claim: The sleeper takes long., steps: [{where: algorithm == 'b'}], checks: {measured: min(seconds), above: 0.05}}
  - {id: printed, claim: It took a minute., checks: {measured: mean(seconds), published: 60, published_runs: exact, within: 1%}}
  - {id: untimed, claim: It costs little., from: means, checks: {measured: cost, below: 9}}";

#[test]
fn times_go_into_tables_and_claims_and_verify_checks_the_rest() {
    let head = format!("{UNCHECKED}\n{TIMED}");
    let sandbox = sandbox(&head, &[("a", COST, "echo cost 1"), ("b", COST, "echo cost 2; sleep 0.2")]);
    sandbox.ok("run spec.yaml --jobs 6");
    assert!(
        !sandbox.read("results/spec/runs.csv").contains("seconds")
            && !sandbox.read("results/spec/all.csv").contains("seconds")
    );
    let sleeper = &sandbox.csv("results/spec/means.csv")[1];
    assert!(
        number(sleeper, "time") >= 0.2 && number(sleeper, "cpu") > 0.0 && number(sleeper, "found") > 0.0,
        "{sleeper:?}"
    );
    let verdicts = sandbox.csv("results/spec/verdicts.csv");
    assert_eq!(
        column(&verdicts, "reason")
            .iter()
            .map(|reason| reason.contains("on this machine"))
            .collect::<Vec<_>>(),
        [true, true, false]
    );
    // Another machine's times refute no paper.
    assert_eq!(verdicts[1]["verdict"], "not-attained");

    assert_has(
        &sandbox.ok("verify --jobs 6").stdout,
        &["means.csv: time, cpu, found", "verdicts.csv: the rows of timed, printed"],
    );
    sandbox
        .write("results/spec/means.csv", sandbox.read("results/spec/means.csv").replace("\nb,2,", "\nb,3,"));
    assert_has(&sandbox.repro("verify --jobs 6").stdout, &["means.csv:3, column `cost`"]);
}

#[test]
fn a_counter_with_the_name_of_a_time_wins() {
    let head = format!("{UNCHECKED}\ntables: {{t: {{steps: [{{select: [seconds, gap]}}]}}}}");
    let sandbox =
        sandbox(&head, &[("a", r"parse: {objective: '(1)', seconds: '(42)', gap: '(7)'}", "echo 1 42 7")]);
    sandbox.ok("run spec.yaml");
    assert_eq!(sandbox.read("results/spec/t.csv"), "seconds,gap,basis\n42,7,self-reported\n");
    assert_has(&sandbox.ok("verify").stdout, &["1 identical"]);
}

#[test]
fn a_conclusion_and_a_verdict_say_who_passed_the_limit_and_who_was_not_checked() {
    let sandbox = Sandbox::new();
    let command = r#"[sh, -c, "sleep $1; echo cost $2", "{time_limit}", "{wait}", "{cost}"]"#;
    let entry = |label, wait, cost| {
        format!("{{label: {label}, command: {command}, params: {{wait: {wait}, cost: {cost}}}, {COST}}}")
    };
    let (algorithms, claim) = (
        [entry("prompt", 0, 5), entry("slow", 1, 4)].join(", "),
        "{id: A, claim: B, checks: {better: slow, than: prompt}}",
    );
    let spec = format!("{UNCHECKED}\ninstances: [spec.yaml]\nalgorithms: [{algorithms}]\nclaims: [{claim}]");
    sandbox.write("spec.yaml", spec).ok("compare spec.yaml --time-limit 0.5");
    let conclusions = sandbox.read("results/spec-compare/compare_conclusions.csv");
    assert_has(&conclusions, &["A run of slow took", "prompt and slow are self-reported"]);
    assert_has(&sandbox.read("results/spec-compare/verdicts.csv"), &["A run of slow took"]);
}

#[test]
fn a_claim_may_read_a_counter_and_a_time_together() {
    let sandbox = Sandbox::new();
    let spec = "problem: ptsp\ninstances: [eil51]\nalgorithms: [{name: dla, params: {max_tours: 5}}]\nreplicates: 5\n\
        claims: [{id: A, claim: B, checks: {measured: dla, above: 0}, steps: [\
        {group: [instance, algorithm], compute: {rate: mean(rewards / seconds)}}, {pivot: algorithm, values: rate}, \
        {select: [dla]}]}]";
    sandbox.write("spec.yaml", spec).ok("run spec.yaml");
    assert_has(&sandbox.csv("results/spec/verdicts.csv")[0]["reason"], &["It rests on times"]);
}

#[test]
fn a_late_starter_keeps_its_first_answer_and_an_overrun_spoils_a_win() {
    let improves = "trap '' TERM; sleep 1.1; echo cost 9; sleep 0.1; echo cost 1; sleep 60";
    let sandbox = sandbox(
        &format!("{UNCHECKED}\ntime_limit: 0.5\nreplicates: 5"),
        &[("late", COST, improves), ("prompt", COST, "echo cost 10; sleep 60")],
    );
    sandbox.ok("compare spec.yaml --jobs 10");
    assert_eq!(column(&sandbox.csv("results/spec-compare/runs.csv"), "objective")[..5], ["9"; 5]);
    let conclusion = sandbox.read("results/spec-compare/compare_conclusions.csv");
    assert_has(&conclusion, &["5 runs of late overran it", "not a win at equal time"]);
    assert_eq!(sandbox.csv("results/spec-compare/compare_pairs.csv")[0]["speed_result"], "not compared");
}

#[test]
fn runs_that_were_cut_off_tie_in_a_claim_on_time() {
    let claim =
        "claims: {id: F, claim: Faster., checks: {better: a, than: b, measured: seconds, goal: smaller}}";
    let sandbox = sandbox(
        &format!("{UNCHECKED}\ntime_limit: 0.3\nreplicates: 6\n{claim}"),
        &[
            ("a", COST, "echo cost 1; sleep 60"),
            ("b", COST, "trap 'sleep 0.1; exit' TERM; echo cost 1; sleep 60 & wait"),
        ],
    );
    sandbox.ok("run spec.yaml --jobs 12");
    assert_eq!(sandbox.csv("results/spec/verdicts.csv")[0]["verdict"], "inconclusive");
}

#[test]
fn a_solver_runs_as_it_is_with_its_exit_codes_signal_environment_and_seeds() {
    let sandbox = Sandbox::new();
    let spec = r#"
problem: {name: p, sense: minimise}
instances: [{name: i.txt, label: first}]
seeds: [7, 9]
time_limit: 0.5
algorithms:
  - {label: sat, command: [sh, -c, 'echo "o $0$MINE"; echo OPTIMUM; exit 30', "{seed}"], exit_codes: [30], env: {MINE: 5},
     parse: {objective: '^o (\d+)', optimal: OPTIMUM}}
  - {label: polite, command: [sh, -c, 'test $0 = first || exit; trap "echo o $1$2; exit" INT; while :; do sleep 0.05; done', "{name}", "{replicate}", "{threads}"],
     stop_signal: INT, threads: 2, parse: {objective: '^o (\d+)'}}
"#;
    sandbox.write("i.txt", "").write("spec.yaml", spec).ok("run spec.yaml");
    assert_eq!(column(&runs(&sandbox), "objective"), ["75", "95", "12", "22"]);
    assert_eq!(runs(&sandbox)[0]["proven_optimal"], "true");
    assert_eq!(
        column(&sandbox.csv("results/spec/timings.csv"), "cut_off"),
        ["false", "false", "true", "true"]
    );
}

#[test]
fn a_fifo_or_an_endless_checker_fails_its_run_alone() {
    let problem = r#"problem: {name: p, sense: minimise, timeout: 0.3, check: [sh, -c, 'read x <$0; sleep $x; echo 1', "{solution}"]}"#;
    let sandbox = sandbox(
        problem,
        &[
            ("fifo", "", r#"rm -f "$2"; mkfifo "$2""#),
            ("slow", "", r#"echo 60 >"$2""#),
            ("fine", "", r#"echo 0 >"$2""#),
        ],
    );
    assert_eq!(sandbox.repro("run spec.yaml").status, 1);
    assert_eq!(column(&runs(&sandbox), "objective"), ["", "", "1"]);
}
