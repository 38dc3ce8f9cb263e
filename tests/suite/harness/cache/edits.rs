//! Edits between runs and during them, `--keep`, and `repro compact`.

use super::*;

const JOURNAL: &str = "results/spec/journal.jsonl";

#[test]
fn an_edit_during_a_run_is_never_stored_under_the_old_key() {
    for (file, old, new) in [("moves.py", "STEP = 1\n", "STEP = 2\n"), ("config.txt", "1", "2")] {
        let sandbox = project();
        let child = start_paused(&sandbox, "run spec.yaml", 2);
        sandbox.write(file, new);
        let output = resume(&sandbox, child);
        assert_eq!(output.status, 1);
        assert!(output.stderr.contains(&format!("{file} changed while mine was running")), "{output:?}");
        sandbox.write(file, old);
        assert_eq!((run(&sandbox, "").0, versions(&sandbox)), (2, vec!["1110".into()]));
    }
}

#[test]
fn a_run_during_which_an_edit_was_made_and_undone_is_repeated_in_a_new_process() {
    let sandbox = project();
    // It imports its module only after the pause, while the edit is in place.
    let late = "while os.path.exists('late'): time.sleep(0.005)\nimport moves\nopen('imported', 'w').close()";
    sandbox
        .write("solver.py", SOLVER.replace("import moves", &format!("open('paused', 'w').close()\n{late}")));
    let child = start_paused(sandbox.write("late", ""), "run spec.yaml", 0);
    sandbox.write("moves.py", "STEP = 22\n");
    std::fs::remove_file(sandbox.path("late")).unwrap();
    wait_until(|| sandbox.path("imported").exists());
    sandbox.write("moves.py", "STEP = 1\n");
    assert_eq!((resume(&sandbox, child).status, versions(&sandbox)), (0, vec!["1110".into()]));
}

#[test]
fn keep_carries_runs_over_an_edit_and_the_manifest_remembers() {
    let sandbox = project();
    let child = start_paused(&sandbox, "run spec.yaml", 2);
    sandbox.write("moves.py", "STEP = 1  # a comment\n");
    resume(&sandbox, child);
    sandbox.refuses("run spec.yaml --keep=mien", &["did you mean `mine`"]);
    assert_runs(&sandbox, "--keep", 1, "keeping 3 runs of mine, although moves.py changed");
    assert!(!run(&sandbox, "").1.contains("warning"));
    assert_eq!(
        manifest(&sandbox)["kept"],
        serde_json::json!([{"algorithm": "mine", "runs": 3, "although": "moves.py changed"}])
    );

    sandbox.write("cities.csv", CITIES.replace("50,45", "50,46"));
    assert_runs(&sandbox, "--keep", 4, "redoing 4 runs of mine: the instance changed");
    assert_eq!(manifest(&sandbox)["kept"], serde_json::json!([]));
}

#[test]
fn keep_takes_only_the_version_that_was_used_last() {
    let sandbox = project();
    let step = |text: &str| sandbox.write("moves.py", format!("STEP = {text}\n"));
    // An idea is tried and given up, and then a comment is added.
    assert_eq!(["1", "2", "1"].map(|text| run(step(text), "").0), [4, 4, 0]);
    assert_eq!((run(step("1  # a comment"), "--keep").0, versions(&sandbox)), (0, vec!["1110".into()]));
    // A real change has half of its runs when a comment is added.
    run(step("3"), "--replicates 2");
    assert_eq!((run(step("3  # a comment"), "--keep").0, versions(&sandbox)), (2, vec!["1310".into()]));
}

#[test]
fn a_limit_redoes_only_the_runs_that_it_could_have_shaped() {
    let sandbox = project();
    let with = |keys: &str| sandbox.write("spec.yaml", spec(COMMAND, keys));
    assert_runs(with("timeout: 500"), "", 4, "");
    for keys in ["timeout: 600", "timeout: 400", ""] {
        assert_runs(with(keys), "", 0, "");
    }
    assert_runs(with("budget: 9"), "--keep", 4, "`budget` changed");

    // These runs are made to look as if they had searched until their time was nearly up.
    assert_runs(with("timeout: 500"), "--fresh", 4, "");
    super::upgrades::rewrite_journal(&sandbox, |line| line["run"]["seconds"] = 450.into());
    assert!(with("timeout: 400").ok("check spec.yaml").stdout.contains("longer than the new `timeout`"));
    assert_runs(with("timeout: 5000"), "", 4, "`timeout` changed");
}

#[test]
fn compacting_drops_replaced_runs_and_keeps_every_other() {
    let sandbox = project();
    run(&sandbox, "");
    run(&sandbox, "--seed 2 --shard 1/2");
    run(sandbox.write("moves.py", "STEP = 22\n"), "");
    // The current runs are now the older lines.
    sandbox.write("moves.py", "STEP = 1\n").write(JOURNAL, sandbox.read(JOURNAL) + "damaged\n");
    assert!(sandbox.ok("compact spec.yaml").stdout.contains("from 11 lines"));
    assert_eq!(
        (lines_in(&sandbox, JOURNAL), lines_in(&sandbox, "results/spec/journal-1-of-2.jsonl")),
        (6, 0)
    );
    assert_eq!([run(&sandbox, "--seed 2").0, run(&sandbox, "").0], [2, 0]);
    sandbox.ok("compact spec.yaml --prune");
    assert_eq!(lines_in(&sandbox, JOURNAL), 4);
    let said = sandbox.write("moves.py", "STEP = 333\n").ok("compact spec.yaml --prune").stderr;
    assert!(said.contains("not pruning 4 runs"), "{said}");
    assert_runs(&sandbox, "--keep", 0, "moves.py changed");
    sandbox.write(JOURNAL, "{\"v\":3}\n").refuses("compact spec.yaml", &["a newer repro"]);
}

#[test]
fn two_specs_of_one_name_are_told_apart() {
    let sandbox = project();
    sandbox.write("other/spec.yaml", "problem: ptsp\ninstances: [../cities.csv]\nalgorithms: [radial-sort]");
    sandbox.ok("run spec.yaml");
    assert!(!sandbox.ok("run ./other/../spec.yaml").stderr.contains("warning"));
    for command in ["run other/spec.yaml --fresh", "run other/spec.yaml --keep", "compact other/spec.yaml"] {
        sandbox.refuses(command, &["holds the results of another file, spec.yaml", "--out"]);
    }
    assert!(
        sandbox.ok("run other/spec.yaml").stderr.contains("holds the results of another file, spec.yaml")
    );
    assert_runs(&sandbox, "", 0, "another file, other/spec.yaml");
    // The spec that ran last is refused too, for as long as the other file exists.
    assert!(!run(&sandbox, "").1.contains("warning"));
    for command in ["run spec.yaml --fresh", "run spec.yaml --keep", "compact spec.yaml"] {
        sandbox.refuses(command, &["another file, other/spec.yaml"]);
    }
    std::fs::remove_file(sandbox.path("other/spec.yaml")).unwrap();
    assert_runs(&sandbox, "--fresh", 4, "");
    assert!(!sandbox.read("results/spec/.repro-owner").contains("other"));
}
