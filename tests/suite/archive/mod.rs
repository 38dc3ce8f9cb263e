//! `repro pack`, and `repro verify` of an archive or with `--rerun`.

mod edits;
mod packing;
mod refusals;
mod reviewing;

use std::{
    collections::BTreeMap,
    fs,
    io::{Cursor, Read, Write},
};

use serde_json::Value as Json;
use sha2::{Digest, Sha256};
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::support::{Output, Sandbox};

type Files = BTreeMap<String, Vec<u8>>;

/// A solution is two numbers, and its cost is their sum plus the instance's number.
const SPEC: &str = r#"
problem: {name: sums, sense: minimise, check: [sh, check.sh, "{instance}", "{solution}"]}
instances: ["instances/*.txt"]
replicates: 3
algorithms:
  - {label: low, command: [sh, solve.sh, "{solution}", "{seed}", "{base}", "{instance}"], params: {base: 10}}
  - {label: high, command: [sh, solve.sh, "{solution}", "{seed}", "{base}", "{instance}"], params: {base: 50}}
tables:
  costs: {steps: [{group: [instance, algorithm], compute: {cost: mean(objective)}}]}
"#;

/// Each program leaves a line in the file `$TRACE`, if that is set.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.yaml", SPEC).write("instances/a.txt", "100\n").write("instances/b.txt", "200\n");
    sandbox.write("solve.sh", r#"echo solver >>"${TRACE:-/dev/null}"; echo $3 $(($2 % 7 + 1)) >"$1""#);
    let check = r#"echo checker >>"${TRACE:-/dev/null}"; read n <"$1"; read a b <"$2"; echo $((n + a + b))"#;
    sandbox.write("check.sh", check);
    sandbox
}

/// Packs the author's results, and gives the archive to a reviewer. The author's files are then gone.
fn hand_over(author: Sandbox, flags: &str) -> Sandbox {
    author.ok(&format!("pack {flags}"));
    let reviewer = Sandbox::new();
    reviewer.write("study.zip", fs::read(author.path("study.zip")).unwrap());
    reviewer
}

/// The output of `verify`, and how often the solver and the checker ran.
fn traced(sandbox: &Sandbox, args: &str) -> (Output, [usize; 2]) {
    sandbox.write(".trace", "");
    let output =
        Output::of(sandbox.command(args).env("TRACE", sandbox.path(".trace")).env_remove("REPRO_DATA"));
    (output, ["solver", "checker"].map(|word| sandbox.read(".trace").matches(word).count()))
}

#[track_caller]
fn assert_says(output: &Output, status: i32, words: &[&str]) {
    let text =
        Vec::from_iter(output.stdout.split_whitespace().chain(output.stderr.split_whitespace())).join(" ");
    let missing = words.iter().find(|word| !text.contains(**word));
    assert!(
        output.status == status && missing.is_none(),
        "{}, {missing:?}\n{}{}",
        output.status,
        output.stdout,
        output.stderr
    );
}

fn unzip(sandbox: &Sandbox, name: &str) -> Files {
    let mut zip = ZipArchive::new(fs::File::open(sandbox.path(name)).unwrap()).unwrap();
    let count = zip.len();
    let entry = |position| {
        let (mut entry, mut bytes) = (zip.by_index(position).unwrap(), Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        (String::from_utf8_lossy(entry.name_raw()).into_owned(), bytes)
    };
    (0..count).map(entry).collect()
}

fn writer(files: &Files) -> ZipWriter<Cursor<Vec<u8>>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip
}

fn zipped(files: &Files) -> Vec<u8> {
    writer(files).finish().unwrap().into_inner()
}

fn text(files: &Files, name: &str) -> String {
    String::from_utf8(files.get(name).unwrap_or_else(|| panic!("no {name} in {:?}", files.keys())).clone())
        .unwrap()
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Renews every hash of a result file, as a forger would.
fn with_matching_hashes(mut files: Files) -> Files {
    let manifests = Vec::from_iter(files.keys().filter(|name| name.ends_with("/manifest.json")).cloned());
    for name in manifests {
        let mut manifest: Json = serde_json::from_slice(&files[&name]).unwrap();
        for (file, hash) in manifest["files"].as_object_mut().unwrap() {
            *hash = sha256(&files[&name.replace("manifest.json", file)]).into();
        }
        files.insert(name, manifest.to_string().into());
    }
    files.remove("SHA256SUMS");
    let sums: String = files.iter().map(|(name, bytes)| format!("{}  {name}\n", sha256(bytes))).collect();
    files.insert("SHA256SUMS".into(), sums.into());
    files
}

/// Changes the stored runs of `results/s`, and makes its journal give them, so that `repro run` writes tables to match.
fn forge_journal(sandbox: &Sandbox, flags: &str, edit: impl Fn(&str) -> String) {
    let file = "results/s/journal.jsonl";
    let line = |line: &str| {
        let body = edit(line.rsplit_once(r#","crc""#).unwrap().0);
        format!("{body},\"crc\":\"{:08x}\"}}\n", crc32fast::hash(body.as_bytes()))
    };
    sandbox.write(file, sandbox.read(file).lines().map(line).collect::<String>());
    assert_says(&sandbox.repro(&format!("run s.yaml {flags}")), 0, &[" 0 executed"]);
}
