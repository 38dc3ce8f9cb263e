//! What earlier releases stored still opens. The fixtures in `tests/data/` are never regenerated.

use std::{fs, process::Command};

use crate::support::{Output, Row, Sandbox, project};

const SMALL: &str = "format-1";
pub const BROAD: &str = "release-0.1.0/project";
pub const SECOND: &str = "release-0.2.0/project";

pub fn copy_of(fixture: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let source = project(&format!("tests/data/{fixture}/."));
    assert_eq!(Output::of(Command::new("cp").arg("-R").arg(source).arg(sandbox.path(""))).status, 0);
    sandbox
}

/// A later release may add columns.
#[track_caller]
fn assert_keeps(stored: &[Row], now: &[Row], file: &str) {
    assert_eq!(now.len(), stored.len(), "{file}");
    for (stored, now) in stored.iter().zip(now) {
        for (column, value) in stored.iter().filter(|(column, _)| *column != "basis") {
            assert_eq!(now.get(column), Some(value), "{file}: {column}");
        }
    }
}

/// Runs `commands` in a copy of the fixture, and compares `tables` with what was stored.
fn rerun(fixture: &str, commands: &str, tables: &[(&str, &str)]) -> Sandbox {
    let (stored, sandbox) = (copy_of(fixture), copy_of(fixture));
    for command in commands.lines() {
        assert!(!sandbox.ok(command).stderr.contains("damaged"), "{command}");
    }
    for (folder, names) in tables {
        for file in names.split(' ').map(|name| format!("results/{folder}/{name}.csv")) {
            assert_keeps(&stored.csv(&file), &sandbox.csv(&file), &file);
        }
    }
    sandbox
}

#[test]
fn stored_results_open_in_the_report() {
    let small =
        ["Stored by the first release", "Radial sort beats one random tour.", "cost.png", "max_tours: 500"];
    let broad = [
        "Costs beside the printed ones",
        "The automata beat random search.",
        "other cities",
        "study/checks.csv",
        "design/taguchi_effects.png",
        "A variant of a bundled spec",
        "repro compare rivals.yaml --with mine.yaml",
        "rivals-with-mine/compare_pairs.csv",
        "study-tune-dla/tune_race.csv",
    ];
    let second = [
        "Costs of the automata",
        "Every run gets half of the best known profit.",
        "These runs are made up.",
        "design/taguchi_effects.png",
        "Runs under a time limit",
        "repro compare printed_runs.csv --focus ILS",
        "rivals-with-mine/compare_pairs.csv",
        "study-tune-dla/tune_race.csv",
    ];
    for (fixture, expected) in [(SMALL, &small[..]), (BROAD, &broad), (SECOND, &second)] {
        let sandbox = copy_of(fixture);
        sandbox.ok("report");
        let files = fs::read_dir(sandbox.path("results")).unwrap().map(|entry| entry.unwrap().path());
        let pages = files.filter(|path| path.extension().is_some_and(|extension| extension == "html"));
        let page: String = pages.map(|path| fs::read_to_string(path).unwrap()).collect();
        expected.iter().for_each(|words| assert!(page.contains(words), "no `{words}` in the report"));
    }
}

#[test]
fn a_stored_spec_gives_its_stored_seeds_columns_and_results() {
    let sandbox = rerun(SMALL, "run stored.yaml", &[("stored", "runs summary cost")]);
    // A listed correction: five runs against a deterministic value cannot be significant in a comparison.
    assert_eq!(sandbox.csv("results/stored/verdicts.csv")[0]["verdict"], "inconclusive");
}

#[test]
fn the_released_commands_give_the_stored_numbers() {
    let commands = fs::read_to_string(project(&format!("tests/data/{BROAD}/commands.txt"))).unwrap();
    // Bundled specs may be revised, so those two folders are left to `verify`.
    let tables = [
        ("study", "runs summary joined wide long binomial checks costs"),
        ("design", "runs taguchi_grid taguchi_effects taguchi_confirmation"),
        ("rivals-with-mine", "runs summary"),
        ("study-tune-dla", "runs tune_runs tune_race"),
    ];
    let sandbox = rerun(BROAD, &commands, &tables);
    let verdicts = sandbox.csv("results/study/verdicts.csv");
    let verdict = |id: &str| verdicts.iter().find(|row| row["id"] == id).unwrap()["verdict"].as_str();
    // No statistical rule has a say in these.
    assert_eq!(["limits", "wrong", "open"].map(verdict), ["reproduced", "not-reproduced", "untestable"]);
}

#[test]
fn the_commands_of_the_second_release_give_the_stored_numbers() {
    let commands = fs::read_to_string(project(&format!("tests/data/{SECOND}/commands.txt"))).unwrap();
    let tables = [
        ("study", "runs summary joined wide long binomial beside given costs"),
        ("design", "runs taguchi_grid taguchi_effects"),
        ("packing", "runs summary profits"),
        ("packing-compare", "runs"),
        ("printed_runs", "runs summary"),
        ("rivals-with-mine", "runs summary means"),
        ("study-tune-dla", "runs tune_runs tune_race"),
    ];
    let sandbox = rerun(SECOND, &commands, &tables);
    assert_eq!(sandbox.csv("results/limited/times.csv").len(), 2);
}

#[cfg(unix)]
#[test]
fn the_second_releases_runs_of_programs_are_adopted() {
    for (fixture, spec) in [(SECOND, "knapsack/packing.yaml"), ("release-0.2.0/logged", "logged.yaml")] {
        // The fixture holds the hash of another machine's Python.
        let sandbox = copy_of(fixture);
        assert_eq!(super::executed(&sandbox.ok(&format!("run {spec} --keep"))), 0);
        let said = sandbox.ok(&format!("run {spec}")).stderr;
        assert!(said.contains(" 0 executed") && !said.contains("warning"), "{said}");
    }
}

#[test]
fn the_stored_tuned_file_still_joins_a_comparison() {
    for fixture in [BROAD, SECOND] {
        let sandbox = copy_of(fixture);
        sandbox.ok("compare rivals.yaml --with results/study-tune-dla/tuned.yaml");
        assert_eq!(sandbox.csv("results/rivals-with-tuned/compare_pairs.csv")[0]["newcomer"], "dla-tuned");
    }
}

#[test]
fn stored_results_are_exported() {
    let first = [
        ("study/methods", "repro 0.1.0"),
        ("rivals-with-mine/compare_results", r"cities & 272.03 & \textbf{272.03}"),
    ];
    let second = [
        ("study/methods", "master seed 11"),
        ("limited/methods", "time limit of a run was 0.02 s"),
        ("packing/methods", "imported from earlier.csv"),
        ("packing-compare/compare_results", "Imported times were measured elsewhere"),
        ("rivals-with-mine/means", "Bold: the lowest of radial-sort, random and mine in each row"),
        ("rivals-with-mine/compare_results", "ten cities (p=0.5) & "),
    ];
    for (fixture, expected) in [(BROAD, &first[..]), (SECOND, &second)] {
        let sandbox = copy_of(fixture);
        assert_eq!(sandbox.ok("export results --to out --width 9in").stderr, "");
        for (file, words) in expected {
            let text = sandbox.read(&format!("out/{file}.tex"));
            assert!(text.contains(words), "no `{words}` in {text}");
        }
    }
}

#[test]
fn verify_accepts_stored_results() {
    for (fixture, accepted) in [(SMALL, 1), (BROAD, 5), (SECOND, 9)] {
        let output = copy_of(fixture).ok("verify --robustness");
        let is_accepted =
            |line: &&str| ["identical", "in part", "corrected"].iter().any(|word| line.starts_with(word));
        assert_eq!(output.stdout.lines().filter(is_accepted).count(), accepted, "{output:?}");
    }
}

#[test]
fn verify_finds_a_changed_number_in_stored_results() {
    let edits = [
        ("study", "checks", "objective"),
        ("fqmclam/inputs", "table1", "population"),
        ("variant", "trace", "b"),
        ("rivals-with-mine", "compare_pairs", "a12"),
    ];
    let later = [("study", "given", "objective"), ("packing", "profits", "best")];
    let all = edits.map(|edit| (BROAD, edit)).into_iter().chain(later.map(|edit| (SECOND, edit)));
    for (fixture, (folder, table, column)) in all {
        let (sandbox, file) = (copy_of(fixture), format!("results/{folder}/{table}.csv"));
        let text = sandbox.read(&file);
        let mut rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
        let at = rows[0].iter().position(|name| *name == column).unwrap();
        rows[1][at] = "12345";
        sandbox.write(&file, rows.iter().map(|row| row.join(",") + "\n").collect::<String>());
        let output = sandbox.repro(&format!("verify results/{folder}"));
        let message = format!("{table}.csv:2, column `{column}`: stored `12345`");
        assert!(output.status == 1 && output.stdout.contains(&message), "{output:?}");
    }
}
