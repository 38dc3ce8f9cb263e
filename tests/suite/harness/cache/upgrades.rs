//! What an upgrade of `repro` keeps.

use std::{
    fs::File,
    time::{Duration, SystemTime},
};

use serde_json::Value as Json;

use super::*;
use crate::{harness::stored, support::project as repository};

#[path = "../../../../build.rs"]
#[allow(dead_code, reason = "its `main` is Cargo's to call")]
mod build;

const COMPARE: &str = "compare rivals.yaml --with mine.yaml";
const COMPARED: &str = "results/rivals-with-mine/runs.csv";

/// Changes each line of the journal, and gives it a right checksum.
pub fn rewrite_journal(sandbox: &Sandbox, change: impl Fn(&mut Json)) {
    let rewrite = |line: &str| {
        let mut line: Json = serde_json::from_str(line).unwrap();
        change(&mut line);
        let text = line.to_string();
        let body = &text[..text.rfind(r#","crc""#).unwrap()];
        format!("{body},\"crc\":\"{:08x}\"}}\n", crc32fast::hash(body.as_bytes()))
    };
    let journal = "results/spec/journal.jsonl";
    sandbox.write(journal, sandbox.read(journal).lines().map(rewrite).collect::<String>());
}

/// Makes a line look as if a version with other code for the problem had written it.
fn backdate(line: &mut Json) {
    line["key"] = format!("{:032x}", line["seed"].as_u64().unwrap()).into();
    line["code"] = format!("{:016x}", 1).into();
    if let Some(dependencies) = line.get_mut("dependencies") {
        dependencies["scorer"] = "earlier".into();
    }
}

#[test]
fn a_programs_runs_are_scored_again_and_redone_only_if_the_score_differs() {
    let sandbox = project();
    run(&sandbox, "");
    let clean = sandbox.read("results/spec/runs.csv");
    for (flags, factor, runs) in [("", 1.0 + 1e-12, 0), ("--keep", 2.0, 0), ("", 2.0, 4)] {
        run(&sandbox, "--fresh");
        rewrite_journal(&sandbox, |line| {
            backdate(line);
            line["run"]["objective"] = (factor * line["run"]["objective"].as_f64().unwrap()).into();
        });
        assert_runs(&sandbox, flags, runs, if factor == 2.0 { "other scores" } else { "" });
        assert_eq!(sandbox.read("results/spec/runs.csv"), clean);
    }
}

#[test]
fn the_released_versions_external_runs_are_adopted() {
    let sandbox = stored::copy_of(stored::BROAD);
    let of_mine =
        || Vec::from_iter(sandbox.csv(COMPARED).into_iter().filter(|run| run["algorithm"] == "mine"));
    let before = of_mine();
    // Without its manifest, the folder is like that of an interrupted run.
    std::fs::remove_file(sandbox.path("results/rivals-with-mine/manifest.json")).unwrap();
    let said = sandbox.ok(COMPARE).stderr;
    assert!(said.contains("12 executed, 10 from the journal"), "{said}");
    assert!(said.contains("adopting 10 runs of mine from release 0.1.0. Their imports could not"), "{said}");
    assert!(!said.contains("recognised"), "{said}");
    assert!(said.contains("10 runs of random: the code of repro changed"), "{said}");
    assert!(
        before
            .iter()
            .zip(of_mine())
            .all(|(old, new)| old.iter().all(|(column, value)| new[column] == *value))
    );
    assert!(sandbox.ok("compact rivals.yaml --with mine.yaml").stdout.contains("to 22 lines"));
    assert_eq!(executed(&sandbox.ok(COMPARE)), 0);
}

#[test]
fn released_runs_that_are_not_recognised_are_mentioned() {
    let sandbox = stored::copy_of(stored::BROAD);
    sandbox.write("solver.py", sandbox.read("solver.py") + "# A comment.\n");
    let said = sandbox.ok(COMPARE).stderr;
    assert!(said.contains("10 runs of mine: the folder holds runs of release 0.1.0"), "{said}");
    assert!(!sandbox.ok(COMPARE).stderr.contains("0.1.0"));
}

#[test]
fn a_released_run_is_warned_of_once_a_file_that_its_key_left_out_has_changed() {
    // The solver imports `random`, so a local module of that name becomes part of it.
    let shadow = "from _random import Random as Base\nclass Random(Base):\n    randrange = lambda self, n: 0\n    sample = lambda self, *_: [0, 1]\n";
    for was_adopted in [false, true] {
        let sandbox = stored::copy_of(stored::BROAD);
        if was_adopted {
            sandbox.ok(COMPARE);
        }
        // Either the file's time or the adopted runs show that it is new.
        let time = SystemTime::now() + Duration::from_secs(60)
            - Duration::from_secs(if was_adopted { 3600 } else { 0 });
        File::open(sandbox.write("random.py", shadow).path("random.py")).unwrap().set_modified(time).unwrap();
        let said = sandbox.ok(COMPARE).stderr;
        assert!(said.contains("10 runs of mine from the journal, although random.py"), "{said}");
    }
}

#[test]
fn a_problems_fingerprint_covers_its_own_code_and_the_layers_below() {
    let sandbox = Sandbox::new();
    let entry = |name: &str, needs: &str| {
        format!(
            "[[package]]\nname = \"{name}\"\nchecksum = \"{name} 1\"\ndependencies = [\n \"{needs}\",\n]\n"
        )
    };
    let crates = [("big-sum", "core 0.1"), ("core", "syn"), ("syn", ""), ("plots", "core"), ("tempfile", "")];
    let lock = crates.map(|(name, needs)| entry(name, needs)).concat()
        + "[[package]]\nname = \"repro\"\nversion = \"repro 1\"\n";
    sandbox.write("src/problems/a/mod.rs", "use big_sum::sum;").write("src/problems/b/mod.rs", "");
    sandbox.write("src/report/mod.rs", "use plots::line;").write("src/milp.rs", "tempfile::tempdir()");
    sandbox.write("Cargo.lock", &lock);
    let changes = |file: &str, text: &str| {
        let before = build::problem_fingerprints(&sandbox.path("")).unwrap();
        let after = build::problem_fingerprints(&sandbox.write(file, text).path("")).unwrap();
        [0, 1].map(|problem| before[problem] != after[problem])
    };
    assert_eq!(changes("src/problems/b/mod.rs", "// A comment."), [false, true]);
    assert_eq!(changes("src/run/journal.rs", "1"), [false, false]);
    assert_eq!(changes("src/formats/tsplib.rs", "1"), [true, true]);
    for name in ["big-sum", "core", "syn", "plots", "tempfile", "repro"] {
        sandbox.write("Cargo.lock", &lock);
        let changed = changes("Cargo.lock", &lock.replace(&format!("{name} 1"), "2"));
        assert_eq!(changed, [["big-sum", "core"].contains(&name), false], "{name}");
    }
}

#[test]
fn no_problem_uses_the_code_of_another() {
    let problems = build::problem_fingerprints(&repository("")).unwrap();
    let names: Vec<&str> = problems.iter().map(|pair| pair.split_once('=').unwrap().0).collect();
    for name in &names {
        for file in crate::layers::rust_files(&repository(&format!("src/problems/{name}"))) {
            let code = std::fs::read_to_string(&file).unwrap();
            let used = names.iter().find(|other| *other != name && code.contains(&format!("{other}::")));
            assert_eq!(used, None, "its fingerprint would not cover what {} uses", file.display());
        }
    }
}
