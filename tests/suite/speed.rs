//! The verdict on speed, and gaps near an optimum of 0.

use crate::support::{Row, Sandbox, assert_close, number, project};

fn compared(name: &str, flags: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", std::fs::read(project("tests/data/verdicts").join(name)).unwrap());
    let warnings = sandbox.ok(&format!("compare t.csv {flags}")).stderr;
    (sandbox, warnings)
}

fn pair(sandbox: &Sandbox) -> Row {
    sandbox.csv("results/t/compare_pairs.csv").remove(0)
}

#[test]
fn equal_results_in_a_twentieth_of_the_time_are_faster() {
    let (sandbox, _) = compared("faster.csv", "");
    let pair = pair(&sandbox);
    assert_eq!([&pair["result"], &pair["speed_result"]], ["no detectable difference", "faster"]);
    assert!(number(&pair, "speedup_low") < 20.0 && 20.0 < number(&pair, "speedup_high") + 0.5, "{pair:?}");
    assert!(sandbox.read("results/t/compare_conclusions.csv").contains(" is faster."));
    sandbox.ok("verify");
}

#[test]
fn the_expected_time_to_a_target_is_computed_for_each_instance() {
    let (sandbox, _) = compared("ert.csv", "--target 0");
    let targets = sandbox.csv("results/t/compare_targets.csv");
    assert_eq!(Vec::from_iter(targets.iter().map(|row| &row["expected_seconds"])), ["inf", "105", "inf"]);
    assert_eq!(sandbox.csv("results/t/compare_case_targets.csv")[0]["expected_seconds"], "1");
}

#[test]
fn runs_that_were_cut_off_count_as_the_limit_and_tie() {
    let sandbox = Sandbox::new();
    let rows = "a,A,1,3\nb,A,1,15\nc,A,1,100.2\na,B,1,7\nb,B,1,100.1\nc,B,1,109\n";
    sandbox
        .write("t.csv", format!("instance,algorithm,objective,seconds\n{rows}"))
        .ok("compare t.csv --time-limit 100");
    let times = sandbox.csv("results/t/compare_times.csv");
    assert_eq!([&times[0]["solved"], &times[1]["solved"]], ["2", "1"]);
    assert_close(number(&times[0], "par2"), (3.0 + 15.0 + 200.0) / 3.0, 1e-6);
    assert_close(number(&times[1], "sgm_seconds"), (8.0_f64 * 101.0 * 101.0).cbrt() - 1.0, 1e-6);
    assert_close(number(&pair(&sandbox), "speedup"), (7.0_f64 / 3.0 * 100.0 / 15.0).cbrt(), 1e-6);
    let profile = sandbox.csv("results/t/compare_time_profiles.csv");
    assert_close(number(profile.last().unwrap(), "percent"), 100.0 / 3.0, 1e-6);

    sandbox.ok("compare t.csv --time-limit 2");
    assert_eq!(pair(&sandbox)["speed_result"], "not compared");
}

#[test]
fn an_algorithm_whose_times_are_all_zero_has_no_times() {
    let sandbox = Sandbox::new();
    let rows: String = (1..=8).map(|at| format!("i{at},A,{at},0\ni{at},B,{at},{}\n", at + 1)).collect();
    let account =
        sandbox.write("t.csv", format!("instance,algorithm,objective,seconds\n{rows}")).ok("compare t.csv");
    assert!(account.stdout.contains("Every run of A has 0 as its seconds"), "{account:?}");
    assert_eq!(pair(&sandbox)["speed_result"], "not compared");
    let times = sandbox.csv("results/t/compare_times.csv");
    assert_eq!([&times[0]["par2"], &times[1]["par2"]], ["", "5.5"]);
}

#[test]
fn a_time_of_zero_is_raised_only_in_ratios_and_the_conclusion_says_so() {
    let sandbox = Sandbox::new();
    let rows = "a,A,1,0\nb,A,1,4\na,B,1,2\nb,B,1,8\n";
    sandbox.write("t.csv", format!("instance,algorithm,objective,seconds\n{rows}")).ok("compare t.csv");
    assert_close(number(&sandbox.csv("results/t/compare_times.csv")[0], "par2"), 2.0, 1e-9);
    assert_close(number(&pair(&sandbox), "speedup"), 2.0, 1e-9);
    assert!(sandbox.read("results/t/compare_conclusions.csv").contains("0 in 1 run. That counts as 1 s"));
}

#[test]
fn wins_over_failed_runs_are_not_said_to_be_on_the_runs_that_finished() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", "instance,algorithm,objective\na,A,5\nb,A,7\na,B,4\nb,B,\n").ok("compare t.csv");
    let conclusion = sandbox.read("results/t/compare_conclusions.csv");
    assert!(
        conclusion.contains("If any result beats a failure, A won 1 instance, tied 0 and lost 1"),
        "{conclusion}"
    );
}

#[test]
fn a_tolerance_makes_values_near_zero_equal_and_without_one_there_is_a_warning() {
    assert!(compared("near_zero.csv", "").1.contains("use --gap absolute"));
    for flags in ["--tolerance 1e-8", "--tolerance 1e-8 --gap absolute"] {
        let (sandbox, warnings) = compared("near_zero.csv", flags);
        let pair = pair(&sandbox);
        assert_eq!(["wins", "ties", "losses"].map(|name| number(&pair, name)), [0.0, 2.0, 3.0]);
        assert!(!warnings.contains("warning"), "{warnings}");
    }
    let (sandbox, _) = compared("near_zero.csv", "--gap absolute");
    assert_eq!(pair(&sandbox)["wins"], "2");
    assert_close(
        number(&sandbox.csv("results/t/compare_algorithms.csv")[0], "gap"),
        (45.0 + 72.0 + 27.0) / 5.0,
        1e-6,
    );
    assert!(!sandbox.read("results/t/compare_conclusions.csv").contains("% against"));
}

#[test]
fn a_timeout_without_a_time_counts_as_the_limit_in_tables_and_in_claims() {
    // A is a little faster where both finish, but it finishes only two of twelve.
    let row = |at: usize| format!("p{at},{},{}\n", if at < 2 { "9" } else { "timeout" }, 10 + at);
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", format!("instance,A,B\n{}", (0..12).map(row).collect::<String>()));
    sandbox.ok("compare t.csv --column seconds=objective --time-limit 100");
    assert_close(number(&sandbox.csv("results/t/compare_times.csv")[0], "par2"), 2018.0 / 12.0, 1e-6);
    let claim = "{id: C, claim: c, checks: {better: B, than: A, measured: seconds}}";
    let long = |at: usize| {
        format!("p{at},A,{}\np{at},B,{},ok\n", if at < 2 { "9,ok" } else { "100,timeout" }, 10 + at)
    };
    sandbox.write(
        "l.csv",
        format!("instance,algorithm,seconds,status\n{}", (0..12).map(long).collect::<String>()),
    );
    sandbox.write("s.yaml", format!("import: l.csv\nclaims: [{claim}]")).ok("run s.yaml");
    let verdict = sandbox.csv("results/s/verdicts.csv").remove(0);
    assert!(verdict["verdict"] == "reproduced" && verdict["reason"].contains("10 of 12"), "{verdict:?}");
}

#[test]
#[cfg(unix)]
fn a_solver_that_gives_up_without_its_proof_has_solved_nothing() {
    let sandbox = Sandbox::new();
    let entry = |label: &str| {
        format!(
            "{{label: {label}, command: [echo, 5, {label}], parse: {{objective: '(\\d+)', optimal: proof}}}}"
        )
    };
    let spec = "problem: {name: p, sense: minimise}\ninstances: [a.txt]\ntime_limit: 50\nreplicates: 2";
    sandbox
        .write("a.txt", "1")
        .write("s.yaml", format!("{spec}\nalgorithms: [{}, {}]", entry("proof"), entry("quit")));
    sandbox.ok("compare s.yaml");
    let times = sandbox.csv("results/s-compare/compare_times.csv");
    assert_eq!([&times[0]["solved"], &times[1]["solved"], &times[1]["par2"]], ["2", "0", "100"]);
}
