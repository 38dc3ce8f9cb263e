//! The small inputs of `tests/data/verdicts`.

use super::{assert_says, column, verdicts};
use crate::support::{Sandbox, project};

fn cases() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(project("tests/data/verdicts")).unwrap().map(Result::unwrap) {
        sandbox.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    sandbox
}

#[test]
fn a_step_that_changes_no_row_changes_no_verdict() {
    let claims = verdicts(&cases(), "steps");
    assert_eq!(column(&claims, "verdict"), ["reproduced"; 3]);
    assert_eq!(column(&claims, "interval"), [claims[0]["interval"].as_str(); 3]);
}

#[test]
fn an_audit_allows_only_for_rounding() {
    let sandbox = cases();
    assert!(sandbox.ok("run own_runs.yaml").stderr.contains("published_runs: these"));
    let audit = sandbox.read("own_runs.yaml").replace("cells: all", "cells: all, published_runs: these");
    assert!(!sandbox.write("audit.yaml", audit).ok("run audit.yaml").stderr.contains("warning"));
    assert_says(&verdicts(&sandbox, "audit")[0], "not-reproduced", &["766.1", "726.1"]);
    let checks = sandbox.csv("results/audit/checks.csv");
    assert_eq!(column(&checks, "outcome"), ["pass", "pass", "pass", "pass", "fail", "pass"]);
}

#[test]
fn each_cell_has_its_own_rounding() {
    let sandbox = cases();
    assert_says(&verdicts(&sandbox, "digits")[0], "reproduced", &[]);
    sandbox.write("digits_table.csv", "instance,time\np1,0.6\np2,2.9\np3,20.\np4,243.\n");
    assert_says(&verdicts(&sandbox, "digits")[0], "inconclusive", &["truncated"]);
    sandbox.write("digits_table.csv", "instance,time\np1,0.6\np2,3.1\np3,20.\np4,244.\n");
    assert_says(&verdicts(&sandbox, "digits")[0], "not-reproduced", &["p2"]);
}

#[test]
fn a_count_of_deterministic_runs_scales() {
    let sandbox = cases();
    assert_says(&verdicts(&sandbox, "count")[0], "reproduced", &["for every 20 runs"]);
    sandbox.write("count.yaml", sandbox.read("count.yaml").replace("hits: 20", "hits: 19"));
    assert_says(&verdicts(&sandbox, "count")[0], "not-reproduced", &[]);
}

#[test]
fn a_mixed_comparison_leaves_its_claim_inconclusive() {
    let sandbox = cases();
    sandbox.ok("compare two_engines.yaml");
    let read = |name: &str| sandbox.csv(&format!("results/two_engines-compare/{name}.csv")).remove(0);
    assert_eq!(read("compare_pairs")["result"], "mixed");
    assert_says(&read("verdicts"), "inconclusive", &["mixed"]);
}

#[test]
fn a_near_miss_of_a_large_value_is_no_hit() {
    let sandbox = cases();
    sandbox.ok("compare hits.csv");
    let algorithms = sandbox.csv("results/hits/compare_algorithms.csv");
    assert_eq!(column(&algorithms, "hits"), ["100", "0"]);
}
