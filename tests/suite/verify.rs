//! `repro verify`.

use std::{collections::BTreeMap, fs, path::Path};

use crate::{
    report::{SPEC, with_results},
    support::{Output, Sandbox},
};

fn files_under(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: std::path::PathBuf| match path.is_dir() {
        true => files_under(&path),
        false => [(path.display().to_string(), fs::read(&path).unwrap())].into(),
    };
    paths.flat_map(read).collect()
}

#[test]
fn verify_reruns_everything_and_changes_nothing() {
    let sandbox = with_results("--set p=0.7");
    sandbox.ok("run mine.yaml --set p=0.8 --out results/other");
    fs::remove_file(sandbox.path("results/mine/runs.csv")).unwrap();
    let before = files_under(&sandbox.path("results"));
    let output = sandbox.ok("verify");
    assert!(output.stdout.contains("2 folders: 2 identical."), "{output:?}");
    assert!(output.stderr.contains(" 0 from the journal"), "{output:?}");
    assert!(files_under(&sandbox.path("results")) == before);
}

#[test]
fn verify_fails_on_any_changed_file_and_names_the_place() {
    let sandbox = with_results("--robustness");
    let edits = [
        (
            "lengths.csv",
            "twin,400",
            "twin,401",
            "lengths.csv:3, column `published_objective`: stored `401`, rerun `400`",
        ),
        ("runs.csv", "twin", "twig", "runs.csv:3, column `algorithm`"),
        ("verdicts.csv", ",reproduced", ",consistent", "verdicts.csv:2, column `verdict`"),
        ("index.json", "Equation 3", "Equation 4", "index.json:"),
        ("robustness.csv", "flips", "", "robustness.csv:4, column `change`: stored nothing"),
    ];
    for (file, from, to, message) in edits {
        let path = format!("results/mine/{file}");
        let original = sandbox.read(&path);
        let output = sandbox.write(&path, original.replace(from, to)).repro("verify --robustness");
        assert!(output.status == 1 && output.stdout.contains(message), "{file}: {output:?}");
        sandbox.write(&path, original);
    }
    let picture = fs::read(sandbox.path("results/mine/robustness.png")).unwrap();
    sandbox.write("results/mine/robustness.png", "another");
    assert!(sandbox.repro("verify").stdout.contains("robustness.png: the rerun draws another picture"));
    fs::remove_file(sandbox.path("results/mine/further_runs.jsonl")).unwrap();
    assert!(sandbox.repro("verify").stdout.contains("does not have the hash"));
    // A repository commits neither the runs nor the manifest.
    fs::remove_file(sandbox.path("results/mine/manifest.json")).unwrap();
    sandbox.ok("verify");
    assert!(
        sandbox
            .repro("verify --robustness")
            .stdout
            .contains("robustness.png: the rerun draws another picture")
    );
    sandbox.write("results/mine/robustness.png", picture).ok("verify --robustness");
    sandbox.refuses("verify --rerun 0", &["nothing could be checked"]);
    fs::remove_file(sandbox.path("results/mine/summary.csv")).unwrap();
    assert!(sandbox.repro("verify").stdout.contains("summary.csv: is missing"));
}

#[test]
fn verify_skips_missing_data_but_never_passes_on_nothing() {
    let sandbox = with_results("");
    sandbox.write("other.yaml", SPEC).ok("run other.yaml");
    let output = sandbox
        .write("other.yaml", SPEC.replace("eil51", "att48"))
        .command("verify")
        .env_remove("REPRO_DATA")
        .output();
    assert!(
        String::from_utf8_lossy(&output.as_ref().unwrap().stdout).contains("1 identical, 1 skipped"),
        "{output:?}"
    );
    assert_eq!(Output::of(sandbox.command("verify results/other").env_remove("REPRO_DATA")).status, 2);
    fs::remove_file(sandbox.path("other.yaml")).unwrap();
    sandbox.refuses("verify", &["not every folder could be checked"]);
}

/// Makes a folder look like that of another version.
fn set_version(sandbox: &Sandbox, folder: &str, version: &str) {
    let recorded = |version| format!("\"written_by\": \"{version}\"");
    edit(sandbox, &format!("{folder}/index.json"), &recorded(env!("CARGO_PKG_VERSION")), &recorded(version));
}

#[track_caller]
fn edit(sandbox: &Sandbox, file: &str, from: &str, to: &str) {
    let path = format!("results/{file}");
    let text = sandbox.read(&path);
    assert!(text.contains(from), "no `{from}` in {text}");
    sandbox.write(&path, text.replace(from, to));
}

#[test]
fn an_earlier_version_may_have_drawn_and_worded_it_differently_and_written_less() {
    let sandbox = with_results("--robustness");
    set_version(&sandbox, "mine", "0.0.9");
    sandbox.write("results/mine/robustness.png", "another picture");
    edit(&sandbox, "mine/index.json", "Summary of the runs", "The runs");
    edit(&sandbox, "mine/index.json", "\"summary.csv\",\n    \"", "\"");
    fs::remove_file(sandbox.path("results/mine/summary.csv")).unwrap();
    sandbox.write("results/mine/lengths.csv", "published_objective,algorithm\n400,radial-sort\n400,twin\n");
    let output = sandbox.ok("verify --robustness");
    assert!(output.stdout.starts_with("identical") && output.stdout.contains("repro 0.0.9"), "{output:?}");

    for (table, message) in [
        ("published_objective\n400\n401\n", ":3, column `published_objective`: stored `401`, rerun `400`"),
        ("published_objective,gone\n400,1\n400,1\n", ":1: the rerun has no column `gone`"),
        ("published_objective\n400\n", ":3: the rerun adds this row"),
    ] {
        let output = sandbox.write("results/mine/lengths.csv", table).repro("verify");
        assert!(output.status == 1 && output.stdout.contains(&format!("lengths.csv{message}")), "{output:?}");
    }
}

#[test]
fn a_corrected_result_is_named_with_its_correction_and_hides_no_other_change() {
    let sandbox = with_results("");
    set_version(&sandbox, "mine", "0.0.9");
    edit(&sandbox, "mine/verdicts.csv", ",reproduced", ",inconclusive");
    let stdout = sandbox.ok("verify").stdout;
    for words in [
        "corrected  mine",
        "since 0.2.0: Claims are judged by new rules",
        "verdicts.csv:2, column `verdict`: stored `inconclusive`, rerun `reproduced`",
        "0 identical, 1 corrected.",
    ] {
        assert!(stdout.contains(words), "no `{words}` in {stdout}");
    }
    edit(&sandbox, "mine/lengths.csv", "twin,400", "twin,401");
    let output = sandbox.repro("verify");
    assert!(output.status == 1 && output.stdout.starts_with("differs"), "{output:?}");
}

#[test]
fn the_correction_of_a_solver_covers_its_own_runs_and_what_rests_on_them() {
    let sandbox = Sandbox::new();
    let spec = "title: Two methods\nproblem: ptsp\ninstances: [octagon]\nreplicates: 1\n\
        algorithms: [{name: best, label: ours}, {name: radial-sort, label: best}]\n\
        tables: {counts: {steps: [{group: [instance], compute: {runs: count()}}]}}\n";
    sandbox.write("two.yaml", spec).ok("run two.yaml");
    set_version(&sandbox, "two", "0.0.9");
    let outcome = || sandbox.repro("verify").stdout.split(' ').next().unwrap().to_owned();
    edit(&sandbox, "two/counts.csv", "octagon,2", "octagon,3");
    assert_eq!(outcome(), "differs");
    edit(&sandbox, "two/summary.csv", "ours,1,", "ours,2,");
    assert_eq!(outcome(), "corrected");
    edit(&sandbox, "two/summary.csv", "best,1,", "best,2,");
    assert_eq!(outcome(), "differs");
}

#[test]
fn a_later_or_unreadable_version_is_not_checked() {
    let sandbox = with_results("");
    set_version(&sandbox, "mine", "99.0.0");
    let output = sandbox.repro("verify");
    assert!(output.status == 2 && output.stdout.contains("repro 99.0.0 wrote it"), "{output:?}");
    edit(&sandbox, "mine/index.json", "99.0.0", "old");
    sandbox.refuses("verify", &["index.json", "is not a version"]);
}

#[test]
fn a_robustness_study_is_not_passed_off_as_that_of_a_later_version() {
    let sandbox = with_results("--robustness");
    set_version(&sandbox, "mine", "0.0.9");
    sandbox.ok("run mine.yaml");
    assert!(!sandbox.path("results/mine/robustness.csv").exists());
}
