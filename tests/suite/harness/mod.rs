//! The harness itself, on a small experiment.

mod cache;
mod checks;
mod claims;
mod cluster;
mod faults;
mod journal;
mod robustness;
mod specs;
mod steps;
pub mod stored;

use std::collections::BTreeMap;

use crate::support::{Output, Sandbox};

const CITIES: &str = "node,x,y\n1,0,0\n2,40,5\n3,90,0\n4,100,50\n5,70,90\n6,30,100\n7,0,60\n8,50,45\n";

/// 24 runs.
const SPEC: &str = "\
problem: ptsp
instances: [cities.csv]
algorithms:
  - radial-sort
  - {name: random-best, label: random, params: {max_tours: 5}}
sweep: {p: [0.2, 0.5, 0.8]}
replicates: 4
";

/// A folder with `cities.csv`, and `spec.yaml`: the small experiment followed by `more`.
fn experiment(more: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("cities.csv", CITIES).write("spec.yaml", format!("{SPEC}{more}"));
    sandbox
}

/// How many runs an invocation says that it executed.
#[track_caller]
fn executed(output: &Output) -> usize {
    let before = output.stderr.split_once(" executed").unwrap_or_else(|| panic!("{output:?}")).0;
    before.rsplit(' ').next().unwrap().parse().unwrap()
}

/// A hash of each file in `folder` that must not depend on the machine.
fn results(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, u32> {
    let mut files = BTreeMap::new();
    for entry in std::fs::read_dir(sandbox.path(folder)).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if ![".", "journal", "timings", "manifest", "runs.jsonl", "further_runs"]
            .iter()
            .any(|start| name.starts_with(start))
        {
            files.insert(name, crc32fast::hash(&std::fs::read(entry.path()).unwrap()));
        }
    }
    assert!(files.contains_key("verdicts.csv"), "{folder} holds no results");
    files
}
