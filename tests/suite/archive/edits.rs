//! Edited results are caught, even if every hash and every table has been made to match.

use rand::{RngExt, SeedableRng};
use regex_lite::Regex;

use super::*;

fn replaced(text: &str, pattern: &str, by: &str) -> String {
    Regex::new(pattern).unwrap().replace_all(text, by).into()
}

#[test]
fn every_edit_of_one_number_in_a_table_a_run_or_a_solution_is_caught() {
    let author = project();
    author.ok("run s.yaml --time-limit 60");
    let reviewer = hand_over(author, "");
    let files = unzip(&reviewer, "study.zip");
    reviewer.write("edited.zip", zipped(&with_matching_hashes(files.clone())));
    assert_says(&reviewer.repro("verify edited.zip --rerun 0 --trust"), 0, &["1 identical"]);

    let places = [
        ("results/s/costs.csv", r"(\d)"),
        ("results/s/summary.csv", r"(\d)"),
        ("results/s/runs.csv", r"(\d)"),
        ("results/s/timings.csv", r"(\d)"),
        ("results/s/study.json", r#""(?:runs|failed|seed)": ?(\d)"#),
        ("results/s/runs.jsonl", r#""objective":\d*(\d)"#),
        ("results/s/runs.jsonl", r#""solution":"(?:\d+ )?(\d)"#),
        ("results/s/runs.jsonl", r#""(?:cell|replicate|seed|work)":(\d)"#),
        ("results/own-specs.html", r">(\d)\d\d"),
        ("src/instances/a.txt", r"(\d)"),
    ];
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    for (name, pattern) in places.iter().cycle().take(3 * places.len()) {
        let (mut edited, old) = (files.clone(), text(&files, name));
        let digits = Vec::from_iter(
            Regex::new(pattern).unwrap().captures_iter(&old).map(|found| found.get(1).unwrap().start()),
        );
        let digit = &mut edited.get_mut(*name).unwrap()[digits[rng.random_range(..digits.len())]];
        *digit = b'0' + (*digit - b'0' + rng.random_range(1..10)) % 10;
        for (files, words) in
            [(with_matching_hashes(edited.clone()), "differs"), (edited, "does not have the checksum")]
        {
            let output =
                reviewer.write("edited.zip", zipped(&files)).repro("verify edited.zip --rerun 0 --trust");
            assert!(
                output.status == 1 && output.stdout.contains(words),
                "{output:?}\n{}",
                text(&files, name)
            );
        }
    }
}

#[test]
fn a_false_objective_with_tables_to_match_is_caught_by_its_solution() {
    let sandbox = project();
    sandbox.ok("run s.yaml --time-limit 60");
    forge_journal(&sandbox, "--time-limit 60", |line| {
        replaced(line, r#""objective":11\d"#, r#""objective":1"#)
    });
    assert_eq!(sandbox.csv("results/s/costs.csv")[0]["cost"], "1");
    let words = ["low on a, replicate 1: the stored objective is 1, but its solution scores 11"];
    assert_says(&sandbox.repro("verify --rerun 0"), 1, &words);

    // Without the checker, nothing shows it, and the output must not say otherwise.
    let output = hand_over(sandbox, "").repro("verify study.zip");
    assert_says(&output, 0, &["in part", "The objectives of 12 runs: the checker did not run"]);
    assert!(!output.stdout.contains("Scoring"));
}

#[test]
fn a_solution_that_the_solver_never_found_is_caught_only_by_a_repeat() {
    let sandbox = project();
    sandbox.ok("run s.yaml");
    forge_journal(&sandbox, "", |line| {
        let line =
            replaced(line, r#""objective":11\d(.*)"solution":"10 \d"#, r#""objective":101$1"solution":"0 1"#);
        replaced(&line, r",11\d\.0\]", ",101.0]")
    });
    assert_says(&sandbox.repro("verify --rerun 0"), 0, &["That the solvers produced 12 runs"]);
    assert_says(&sandbox.repro("verify --rerun 10"), 1, &["low on a", "`objective`: stored `101"]);
}

#[test]
fn runs_cannot_be_dropped_or_passed_off_as_those_of_an_earlier_release() {
    let author = project();
    author.ok("run s.yaml");
    let reviewer = hand_over(author, "");
    let files = unzip(&reviewer, "study.zip");
    let (runs, index) = (text(&files, "results/s/runs.jsonl"), text(&files, "results/s/index.json"));
    for (name, edited, status, words) in [
        (
            "runs.jsonl",
            runs.split_once('\n').unwrap().1.to_string(),
            1,
            "another run in the place of low on a, replicate 1",
        ),
        ("runs.jsonl", format!("{runs}{}\n", runs.lines().last().unwrap()), 1, "runs.jsonl:13"),
        ("runs.jsonl", runs.replacen("\"ok\"", "\"failed\"", 1), 1, "contradicts"),
        ("index.json", index.replace(env!("CARGO_PKG_VERSION"), "0.2.0"), 2, "lacks its runs"),
    ] {
        let mut files = files.clone();
        files.insert(format!("results/s/{name}"), edited.into());
        reviewer.write("edited.zip", zipped(&with_matching_hashes(files)));
        assert_says(&reviewer.repro("verify edited.zip --rerun 0 --trust"), status, &[words]);
    }
}

#[test]
fn timed_runs_that_cannot_be_attained_fail_here_but_not_on_another_machine() {
    let sandbox = Sandbox::new();
    let spec = r#"
problem: {name: own, sense: minimise}
instances: [s.yaml]
replicates: 8
time_limit: 0.3
algorithms: [{label: a, command: [sh, -c, "echo cost 92$(($0 % 10)); sleep 60", "{seed}"], parse: {objective: 'cost (\d+)'}}]
tables: {t: {steps: [{select: [objective]}]}}"#;
    sandbox.write("s.yaml", spec).ok("run s.yaml --jobs 8");
    assert_says(
        &sandbox.repro("verify --jobs 8"),
        0,
        &["in part", "a (8 timed runs", "have the stored objectives"],
    );
    forge_journal(&sandbox, "", |line| {
        replaced(
            &replaced(line, r#"([:,])92(\d\.0)"#, "${1}1$2"),
            r#""cpu_seconds":[^,]+"#,
            r#""cpu_seconds":0.0"#,
        )
    });
    assert_says(&sandbox.repro("verify --rerun 0"), 0, &["8 runs, which the solvers reported themselves"]);
    assert_says(&sandbox.repro("verify --rerun 1"), 0, &["inconclusive: a (1 timed run)", "too few"]);
    assert_says(&sandbox.repro("verify --jobs 8"), 1, &["not-reproduced: a (8 timed runs)"]);
    forge_journal(&sandbox, "", |line| replaced(line, r#""host":"[^"]*""#, r#""host":"elsewhere""#));
    assert_says(
        &sandbox.repro("verify --jobs 8"),
        0,
        &["not-attained: a (8 timed runs, on another machine)"],
    );
}
