//! After `--fresh`, no older run comes back.

use super::*;

/// A project whose runs are in two folders, after a change that `repro` cannot see.
fn outdated() -> Sandbox {
    let sandbox = project();
    sandbox.write("twin.yaml", sandbox.read("spec.yaml")).ok("run spec.yaml twin.yaml");
    sandbox.write(".hidden", "7");
    sandbox
}

#[test]
fn an_interrupted_fresh_run_goes_on_afresh() {
    let sandbox = outdated();
    kill_in_run(&sandbox, "run spec.yaml --fresh", 1);
    run(&sandbox, "");
    assert_eq!(versions(&sandbox), ["1117"]);
}

#[test]
fn a_fresh_shard_replaces_its_own_runs_and_no_others() {
    for out in ["results", "elsewhere"] {
        let sandbox = outdated();
        let merge = || sandbox.repro(&format!("merge spec.yaml {out}"));
        assert_runs(&sandbox, &format!("--fresh --shard 1/2 --out {out}"), 2, "");
        assert_eq!(merge().status, 0);
        assert!(["1110", "1117"].iter().all(|version| versions(&sandbox).contains(&version.to_string())));

        kill_in_run(&sandbox, &format!("run spec.yaml --fresh --shard 2/2 --out {out}"), 0);
        assert!(merge().stderr.contains("2 of 4 runs are missing"));
        assert_eq!((run(&sandbox, "").0, versions(&sandbox)), (2, vec!["1117".into()]));
    }
}
