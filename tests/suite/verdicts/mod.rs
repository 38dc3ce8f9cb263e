//! Verdicts on other people's tables.

mod cases;
mod harmless_steps;
mod tables;

use crate::support::{Row, Sandbox};

/// Runs a spec, and returns its verdicts.
#[track_caller]
fn verdicts(sandbox: &Sandbox, spec: &str) -> Vec<Row> {
    sandbox.ok(&format!("run {spec}.yaml"));
    sandbox.csv(&format!("results/{spec}/verdicts.csv"))
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row[name].as_str()).collect()
}

#[track_caller]
fn assert_says(claim: &Row, verdict: &str, words: &[&str]) {
    assert_eq!(claim["verdict"], verdict, "{claim:?}");
    for word in words {
        assert!(claim["reason"].contains(word), "no `{word}` in: {}", claim["reason"]);
    }
}
