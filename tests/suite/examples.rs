//! The examples and the guides, run as their readers would run them.
#![cfg(unix)]

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::support::{Output, Sandbox, number, project};

/// The fenced blocks of one language in a page under `docs/`.
fn blocks(page: &str, language: &str) -> Vec<String> {
    let page = fs::read_to_string(project("docs").join(page)).unwrap();
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| Some(block.strip_prefix(language)?.strip_prefix('\n')?.into())).collect()
}

fn binaries() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_repro")).parent().unwrap()
}

/// `cargo test` builds the examples, unless it is told to build one test alone.
fn example(name: &str) -> PathBuf {
    let program = binaries().join("examples").join(name);
    assert!(program.exists(), "build the examples first: cargo test --release --no-run");
    program
}

fn run_example(program: &Path, spec: &str, flags: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    let output = Output::of(
        Command::new(program).arg("run").arg(project(spec)).args(flags).current_dir(sandbox.path("")),
    );
    assert_eq!(output.status, 0, "{}", output.stderr);
    sandbox
}

/// Runs all the commands of a guide in an empty folder.
fn follow(guide: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    let path = format!("{}:{}", binaries().display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell
        .args(["-exc", &blocks(&format!("guides/{guide}.md"), "sh").concat()])
        .env("PATH", path)
        .env("TMPDIR", sandbox.path(""))
        .current_dir(sandbox.path(""));
    let output = Output::of(&mut shell);
    assert_eq!(output.status, 0, "{}", output.stderr);
    (sandbox, output.stdout)
}

#[test]
#[ignore = "runs all five papers"]
fn the_guide_to_the_papers_writes_the_committed_table() {
    let (sandbox, _) = follow("papers");
    let table = "results/smclp/table5/table5.csv";
    assert_eq!(sandbox.read(table), fs::read_to_string(project(table)).unwrap());
    assert!(sandbox.path("results/setcover/example8/robustness.csv").exists());
    assert!(sandbox.path("results/claims.html").exists());
}

#[test]
fn the_guide_to_comparing_runs_as_written() {
    let (sandbox, _) = follow("compare");
    assert!(sandbox.read("mine/spec.yaml").contains("tries: 2000"));
    assert!(sandbox.read("paper/compare_results.tex").contains("\\toprule"));
    assert!(sandbox.read("results/vrpsd/figure6_7-with-spec/figure6.csv").contains("mine"));
    assert!(sandbox.read("results/index.html").contains("mine"));
    assert!(
        sandbox.read("results/last_month/compare_conclusions.csv").contains("mine is better than greedy")
    );
}

#[test]
fn the_guide_to_a_paper_of_ones_own_runs_as_written() {
    let (sandbox, stdout) = follow("own-paper");
    for name in ["methods", "results", "compare_boxes.figure"] {
        assert!(sandbox.path(&format!("study/manuscript/{name}.tex")).exists(), "{name}");
    }
    let methods = sandbox.read("study/manuscript/methods.tex");
    assert!(methods.contains("The parameters of ours were tuned."), "{methods}");
    assert!(!sandbox.read("study/results/paper-compare/compare_boxes.csv").contains("random walk"));
    assert!(stdout.contains("3 folders: 3 identical."), "{stdout}");
}

#[test]
fn the_guide_to_checking_a_table_gets_the_verdicts_that_it_names() {
    let (sandbox, stdout) = follow("check-table");
    assert_eq!(sandbox.csv("results/audit/verdicts.csv")[0]["verdict"], "not-reproduced");
    assert_eq!(sandbox.csv("results/rerun/verdicts.csv")[0]["verdict"], "reproduced");
    assert!(stdout.contains("693"), "{stdout}");
    assert!(sandbox.csv("results/rerun/robustness.csv").iter().any(|row| row["change"] == "flips"));
}

#[test]
fn the_guide_to_archives_runs_as_written() {
    let (_, stdout) = follow("archive");
    assert!(stdout.contains("Scoring 40 solutions again gives the stored objectives."), "{stdout}");
}

#[test]
fn the_external_example_spends_its_budget_and_improves() {
    let sandbox = run_example(&binaries().join("repro"), "examples/external/relocate.yaml", &[]);
    let runs = sandbox.csv("results/relocate/runs.csv");
    assert_eq!(runs.len(), 5);
    assert!(runs.iter().all(|run| run["scored"] == "2000" && number(run, "moves") > 5.0));
    assert!(sandbox.path("results/relocate/progress.png").exists());
}

#[test]
fn a_program_with_its_own_algorithm_has_the_whole_command_line() {
    let sandbox =
        run_example(&example("algorithm"), "examples/algorithm/threshold.yaml", &["--set", "tries=300"]);
    let runs = sandbox.csv("results/threshold/runs.csv");
    assert_eq!(runs.len(), 10);
    // The first tour and 300 reversals, at 25 stages each.
    assert!(runs.iter().all(|run| run["status"] == "ok" && run["work"] == "7525"));
    let listed = Output::of(Command::new(example("algorithm")).args(["list", "vrpsd"])).stdout;
    assert!(listed.contains("tolerance") && listed.contains("alg1"));
}

#[test]
fn a_program_with_its_own_problem_gets_the_verdicts_that_the_guide_names() {
    let sandbox = run_example(&example("problem"), "examples/problem/graham.yaml", &[]);
    let guide = fs::read_to_string(project("docs/rust.md")).unwrap();
    let verdicts = sandbox.csv("results/graham/verdicts.csv");
    assert_eq!(verdicts.len(), 3);
    for row in verdicts {
        assert!(guide.contains(&format!("| {} | `{}` |", row["id"], row["verdict"])), "{row:?}");
    }
    let runs = sandbox.csv("results/graham/runs.csv");
    for run in runs.iter().filter(|run| run["instance"] == "tight" && run["algorithm"] == "lpt") {
        assert_eq!(number(run, "objective"), 4.0 * number(run, "machines") - 1.0);
    }
}

#[test]
fn the_guide_quotes_its_example_exactly() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let files = project("examples/problem").read_dir().unwrap();
    let source =
        words(&files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect::<String>());
    let quoted = [blocks("rust.md", "rust"), blocks("rust.md", "yaml")].concat();
    assert_eq!(quoted.len(), 5);
    quoted.iter().for_each(|block| assert!(source.contains(&words(block)), "{block}"));
}

#[test]
fn the_programs_of_each_release_still_compile_and_run() {
    for (release, prefix) in [("0.1.0", "released"), ("0.2.0", "released-0-2")] {
        let run = |program: &str, spec: &str, flags: &[&str]| {
            let spec = format!("tests/data/release-{release}/examples/{program}/{spec}.yaml");
            run_example(&example(&format!("{prefix}-{program}")), &spec, flags)
        };
        let runs = run("algorithm", "threshold", &["--set", "tries=300"]).csv("results/threshold/runs.csv");
        assert!(runs.len() == 10 && runs.iter().all(|run| run["status"] == "ok" && run["work"] == "7525"));
        // On the tight instance for two machines, longest-first takes 7 where 6 is optimal.
        let ratios = run("problem", "graham", &[]).csv("results/graham/ratios.csv");
        assert_eq!(ratios[0]["lpt_ratio"], "1.16666666667");
    }
}

#[test]
fn the_released_external_program_still_spends_its_budget() {
    let spec = "tests/data/release-0.2.0/examples/external/relocate.yaml";
    let runs = run_example(&binaries().join("repro"), spec, &[]).csv("results/relocate/runs.csv");
    assert!(runs.len() == 5 && runs.iter().all(|run| run["scored"] == "2000"));
}
