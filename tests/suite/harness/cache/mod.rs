//! Never a stale result and never a lost run, with a solver that is edited, interrupted and upgraded.
#![cfg(unix)]

mod edits;
mod fresh;
mod promise;
mod sequences;
mod signals;
mod upgrades;
mod watched;

use std::process::{Child, Stdio};

use super::{CITIES, executed, faults::wait_until};
use crate::support::{Output, Sandbox};

/// Reports in the counter `version` a digit each for itself, its module, its argument and a file that
/// nothing watches. While the file `pause` exists, it waits in the run whose number that holds.
const SOLVER: &str = r#"
import json, os, sys, time
import moves
OWN = 1
def read(name, otherwise): return int(open(name).read() or otherwise) if os.path.exists(name) else otherwise
version = OWN * 1000 + moves.STEP * 100 + read('config.txt', 0) * 10 + read('.hidden', 0)
for number, line in enumerate(sys.stdin):
    run = json.loads(line)
    if 'trace.txt' in sys.argv: open('trace.txt', 'a').write(f"{run['seed']}\n")
    if read('pause', -1) == number: open('paused', 'w').close()
    while read('pause', -1) == number: time.sleep(0.005)
    tour = run['instance']['nodes']
    tour.insert(0, tour.pop((run['seed'] + version) % len(tour)))
    print(json.dumps({'type': 'solution', 'solution': {'tour': tour}}))
    print(json.dumps({'type': 'done', 'counters': {'version': version}}))
"#;
const COMMAND: &str = "[python3, -S, solver.py, config.txt]";

/// Four runs of `mine`, with these `keys` in its entry.
fn spec(command: &str, keys: &str) -> String {
    format!(
        "problem: ptsp\ninstances: [cities.csv]\nreplicates: 4\nalgorithms:\n  - {{label: mine, command: {command}, {keys}}}\n"
    )
}

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("cities.csv", CITIES).write("solver.py", SOLVER).write("moves.py", "STEP = 1\n");
    sandbox.write("config.txt", "1").write("spec.yaml", spec(COMMAND, ""));
    sandbox
}

/// Runs the spec, and returns how many runs that took, with what it said.
#[track_caller]
fn run(sandbox: &Sandbox, flags: &str) -> (usize, String) {
    let output = sandbox.ok(&format!("run spec.yaml --jobs 1 {flags}"));
    (executed(&output), output.stderr)
}

/// Runs the spec, which must take `runs` runs and say `words`.
#[track_caller]
fn assert_runs(sandbox: &Sandbox, flags: &str, runs: usize, words: &str) {
    let (done, said) = run(sandbox, flags);
    assert!(done == runs && said.contains(words), "expected {runs} runs and `{words}`: {said}");
}

/// The counter `version` of the runs in order, without repeats.
fn versions(sandbox: &Sandbox) -> Vec<String> {
    let mut versions: Vec<String> =
        sandbox.csv("results/spec/runs.csv").iter().map(|run| run["version"].clone()).collect();
    versions.dedup();
    versions
}

fn manifest(sandbox: &Sandbox) -> serde_json::Value {
    serde_json::from_str(&sandbox.read("results/spec/manifest.json")).unwrap()
}

fn lines_in(sandbox: &Sandbox, journal: &str) -> usize {
    std::fs::read_to_string(sandbox.path(journal)).unwrap_or_default().lines().count()
}

/// Starts `repro`, and waits until the solver pauses in its run `number`, or `repro` ends before that.
fn start_paused(sandbox: &Sandbox, args: &str, number: usize) -> Child {
    let _ = std::fs::remove_file(sandbox.path("paused"));
    sandbox.write("pause", number.to_string());
    let mut command = sandbox.command(&format!("{args} --jobs 1"));
    let child =
        std::cell::RefCell::new(command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap());
    wait_until(|| sandbox.path("paused").exists() || child.borrow_mut().try_wait().unwrap().is_some());
    child.into_inner()
}

fn resume(sandbox: &Sandbox, child: Child) -> Output {
    std::fs::remove_file(sandbox.path("pause")).unwrap();
    child.wait_with_output().unwrap().into()
}

fn signal(child: &mut Child, signal: libc::c_int) {
    if child.try_wait().unwrap().is_none() {
        // SAFETY: it signals a child that this test started and has not waited for.
        unsafe { libc::kill(child.id() as i32, signal) };
    }
}

/// Starts `repro`, and kills it in the solver's run `number`.
fn kill_in_run(sandbox: &Sandbox, args: &str, number: usize) {
    let mut child = start_paused(sandbox, args, number);
    signal(&mut child, libc::SIGKILL);
    resume(sandbox, child);
}
