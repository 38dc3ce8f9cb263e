//! The record of a study that a folder of results stores, and what reads it.

use std::fs;

use serde_json::Value as Json;

use crate::support::{Sandbox, number};

const SPEC: &str = "
problem: ptsp
instances: [{name: portgen-12-1, label: small}, {name: portgen-14-1, label: large}]
algorithms: [radial-sort]
replicates: 2
published: {printed: printed.csv}
tables:
  t:
    steps:
      - {group: [instance, algorithm], compute: {cost: value(mean(objective))}}
      - {beside: printed, on: [instance]}
";

fn sandbox(spec: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.yaml", spec).write("printed.csv", "instance,cost\nsmall,1\nlarge,2\n");
    sandbox.write("m.yaml", "algorithms: [{name: random-best, label: small, params: {max_tours: 3}}]");
    sandbox
}

fn json(sandbox: &Sandbox, file: &str) -> Json {
    serde_json::from_str(&sandbox.read(file)).unwrap()
}

fn runs(sandbox: &Sandbox) -> Vec<Json> {
    sandbox.read("results/s/runs.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn every_run_is_stored_with_its_solution_whether_it_is_new_or_from_the_journal() {
    let sandbox = sandbox(SPEC);
    sandbox.ok("run s.yaml");
    let (first, study) = (runs(&sandbox), json(&sandbox, "results/s/study.json"));
    let host = &json(&sandbox, "results/s/manifest.json")["host"]["name"];
    assert_eq!(first.len(), 4);
    for (run, row) in first.iter().zip(sandbox.csv("results/s/runs.csv")) {
        let cell = &study["cells"][run["cell"].as_u64().unwrap() as usize];
        assert_eq!(study["instances"][cell["instance"].as_u64().unwrap() as usize]["label"], row["instance"]);
        assert_eq!((run["seed"].to_string(), &run["run"]["host"]), (row["seed"].clone(), host));
        assert_eq!(run["run"]["objective"], number(&row, "objective"));
        let cities = if row["instance"] == "small" { 12 } else { 14 };
        assert_eq!(run["run"]["solution"]["tour"].as_array().unwrap().len(), cities);
    }
    sandbox.ok("run s.yaml");
    assert_eq!(runs(&sandbox), first);
    // Without a temporary folder, the solutions stay in memory.
    assert!(
        sandbox.command("run s.yaml").env("TMPDIR", sandbox.path("none")).output().unwrap().status.success()
    );
    assert_eq!(runs(&sandbox), first);
}

#[test]
fn the_study_is_the_same_wherever_it_is_made_and_the_manifest_hashes_every_file() {
    let [one, other] = ["1", "2"].map(|jobs| {
        let sandbox = sandbox(SPEC);
        sandbox.ok(&format!("run s.yaml --jobs {jobs}"));
        sandbox
    });
    let study = one.read("results/s/study.json");
    assert_eq!(study, other.read("results/s/study.json"));
    assert!(!study.contains("host") && !study.contains("seconds"), "{study}");

    let manifest = json(&one, "results/s/manifest.json");
    let hash = |file: &str| crate::archive::sha256(&fs::read(one.path(file)).unwrap());
    let index = json(&one, "results/s/index.json");
    let listed = index["files"].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
    for name in listed.filter(|name| *name != "manifest.json").chain(["index.json"]) {
        assert_eq!(manifest["files"][name], hash(&format!("results/s/{name}")), "{name}");
    }
    assert_eq!(manifest["inputs"]["printed.csv"], hash("printed.csv"));
}

#[test]
fn verify_finds_an_edited_record_and_names_a_changed_input() {
    let edits = [
        (
            "results/s/runs.jsonl",
            "\"tour\":[",
            "\"tour\":[1,",
            "runs.jsonl: cannot be read: it does not have the hash",
        ),
        ("results/s/study.json", "\"minimise\"", "\"maximise\"", "study.json:"),
        ("printed.csv", "small,1", "small,3", "printed.csv has changed since these results were made"),
    ];
    for (file, old, new, words) in edits {
        let sandbox = sandbox(SPEC);
        sandbox.ok("run s.yaml");
        let output = sandbox.write(file, sandbox.read(file).replace(old, new)).repro("verify");
        assert!(output.status == 1 && output.stdout.contains(words), "{output:?}");
    }
}

#[test]
fn the_export_needs_only_the_committed_files_and_ignores_the_runs_of_another_study() {
    let sandbox = sandbox(&format!("{SPEC}seed: 7\n"));
    let table = || {
        sandbox.ok("export results/s-with-m --to out --width 9in");
        sandbox.read("out/compare_results.tex")
    };
    sandbox.ok("compare s.yaml --with m.yaml --replicates 3");
    assert!(table().contains("time (s)"));
    let local = ["runs.jsonl", "manifest.json"].map(|name| format!("results/s-with-m/{name}"));
    let earlier = local.each_ref().map(|file| sandbox.read(file));
    sandbox.ok("compare s.yaml --with m.yaml");
    // This is what a `git pull` of the new results leaves.
    for (file, text) in local.iter().zip(earlier) {
        sandbox.write(file, text);
    }
    let stale = table();
    assert!(!stale.contains("time (s)") && stale.contains("2 runs of each algorithm"), "{stale}");
    local.iter().chain([&"s.yaml".into()]).for_each(|file| fs::remove_file(sandbox.path(file)).unwrap());
    assert_eq!(table(), stale);
    assert!(sandbox.read("out/methods.tex").contains("master seed 7"));
}

#[test]
fn a_damaged_or_later_study_is_refused_with_its_name() {
    let sandbox = sandbox(SPEC);
    sandbox.ok("run s.yaml");
    let (file, text) = ("results/s/study.json", sandbox.read("results/s/study.json"));
    let edits = [
        (text.replace("\"version\": 1", "\"version\": 2"), "version 2"),
        (text.replace("\"instance\":1", "\"instance\":9"), "cell 1"),
        (text[..text.len() / 2].into(), "EOF"),
    ];
    for (edited, words) in edits {
        sandbox
            .write(file, edited)
            .refuses("export results/s --to out", &["study.json", words, "repro run s.yaml"]);
    }
}

#[test]
fn an_instance_with_a_newcomers_label_keeps_its_published_value() {
    let renamed = format!("{SPEC}      - select: [instance, {{method: algorithm}}, published_cost, cost]\n");
    for (spec, column) in [(SPEC, "algorithm"), (&renamed, "method")] {
        let sandbox = sandbox(spec);
        sandbox.ok("compare s.yaml --with m.yaml");
        let rows = sandbox.csv("results/s-with-m/t.csv").into_iter();
        let rows = Vec::from_iter(
            rows.map(|row| format!("{} {} {}", row["instance"], row[column], row["published_cost"])),
        );
        assert_eq!(rows, ["small radial-sort 1", "small small ", "large radial-sort 2", "large small "]);
    }
}

#[test]
fn a_table_that_pools_its_algorithms_is_not_misled_by_an_instance_with_the_label_of_one() {
    for label in ["small", "radial-sort"] {
        let spec = SPEC
            .replace("[instance, algorithm]", "[instance]")
            .replace("label: small", &format!("label: {label}"));
        let sandbox = sandbox(&spec);
        sandbox.write("printed.csv", format!("instance,cost\n{label},1\nlarge,2\n"));
        sandbox.ok("compare s.yaml --with m.yaml");
        let (table, summary) =
            (sandbox.csv("results/s-with-m/t.csv"), sandbox.csv("results/s-with-m/summary.csv"));
        assert_eq!((table.len(), &*table[0]["instance"], &*table[0]["published_cost"]), (2, label, "1"));
        assert_eq!([&table[0]["cost"], &table[0]["cost_small"]], [&summary[0]["mean"], &summary[1]["mean"]]);
    }
}
