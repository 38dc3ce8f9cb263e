//! Tables as people keep them and as papers print them, across every reader.

mod instances;
mod other_tools;
mod places;
mod published;
mod workbooks;

use std::{fs, path::Path};

use crate::support::{Sandbox, assert_close, project};

/// A sandbox with the files of `tests/data/input`.
fn cases() -> Sandbox {
    fn copy(folder: &Path, prefix: &str, sandbox: &Sandbox) {
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = format!("{prefix}{}", entry.file_name().display());
            if entry.path().is_dir() {
                copy(&entry.path(), &format!("{name}/"), sandbox);
            } else {
                sandbox.write(&name, fs::read(entry.path()).unwrap());
            }
        }
    }
    let sandbox = Sandbox::new();
    copy(&project("tests/data/input"), "", &sandbox);
    sandbox
}

/// The command must give `objective`, and a warning with each of `words`, or none if there are no words.
#[track_caller]
fn gives(sandbox: &Sandbox, args: &str, objective: f64, words: &[&str]) {
    let output = sandbox.ok(&format!("{args} --json"));
    assert_close(output.json()["objective"].as_f64().unwrap(), objective, 1e-3);
    assert_eq!(output.stderr.contains("warning"), !words.is_empty(), "{args}: {}", output.stderr);
    assert!(words.iter().all(|word| output.stderr.contains(word)), "{args}: {}", output.stderr);
}
