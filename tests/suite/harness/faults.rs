//! Kills, interrupts, full disks, closed pipes and rival invocations.
#![cfg(unix)]

use std::{
    collections::HashSet,
    os::unix::process::CommandExt,
    process::{Child, Command, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

use repro::rand::{RngExt, SeedableRng};

use super::{CITIES, executed, experiment, results};
use crate::support::{Output, Sandbox};

/// Enough runs to be caught in the middle of.
const LONG: &str = "run spec.yaml --replicates 2000 --set max_tours=400";
const JOURNAL: &str = "results/spec/journal.jsonl";

fn start(sandbox: &Sandbox, args: &str) -> Child {
    sandbox.command(args).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

#[track_caller]
pub fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain");
        sleep(Duration::from_millis(2));
    }
}

/// The keys of the complete lines.
fn journalled(sandbox: &Sandbox) -> Vec<String> {
    let journal = std::fs::read_to_string(sandbox.path(JOURNAL)).unwrap_or_default();
    let lines = journal.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    lines.map(|line| line["key"].to_string()).collect()
}

#[test]
fn kills_at_random_moments_change_no_byte_and_repeat_no_journalled_run() {
    let sandbox = experiment("");
    let began = Instant::now();
    sandbox.ok(&format!("{LONG} --out undisturbed"));
    let mut latest = began.elapsed().mul_f64(0.3);
    let mut rng = repro::Rng::seed_from_u64(9);
    let mut killed = 0;
    while killed < 25 {
        let mut child = start(&sandbox, LONG);
        // Early moments hit the runs; once those are done, the same ones hit the writing.
        let moment = latest.mul_f64(rng.random_range(0.0..1.0));
        sleep(moment);
        match child.try_wait().unwrap() {
            None => killed += 1,
            // A later moment would also come after the end.
            Some(_) => latest = moment,
        }
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let kept = journalled(&sandbox).len();
    assert_eq!(executed(&sandbox.ok(LONG)), 12_000 - kept);
    let keys = journalled(&sandbox);
    assert_eq!((keys.len(), HashSet::<&String>::from_iter(&keys).len()), (12_000, 12_000));
    assert_eq!(results(&sandbox, "results/spec"), results(&sandbox, "undisturbed/spec"));
}

/// A quick algorithm, and a program that notes its process id and never answers.
fn with_a_program_that_hangs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("cities.csv", CITIES).write("hang.sh", "echo $$ > pid.tmp; mv pid.tmp pid; exec sleep 300");
    sandbox.write("spec.yaml", "problem: ptsp\ninstances: [cities.csv]\nalgorithms: [radial-sort, {label: slow, command: [sh, hang.sh]}]");
    sandbox
}

#[test]
fn a_finished_run_is_journalled_while_the_next_one_still_runs() {
    let sandbox = with_a_program_that_hangs();
    let mut child = start(&sandbox, "run spec.yaml --jobs 1");
    wait_until(|| journalled(&sandbox).len() == 1);
    child.kill().unwrap();
    child.wait().unwrap();
    sandbox.write("spec.yaml", "problem: ptsp\ninstances: [cities.csv]\nalgorithms: [radial-sort]");
    assert_eq!(executed(&sandbox.ok("run spec.yaml")), 0);
}

#[test]
fn ctrl_c_ends_programs_keeps_finished_runs_and_says_how_to_resume() {
    let sandbox = with_a_program_that_hangs();
    let child = start(&sandbox, "run spec.yaml --jobs 1");
    wait_until(|| sandbox.path("pid").exists());
    // SAFETY: it signals the child that this test started.
    unsafe { libc::kill(child.id() as i32, libc::SIGINT) };
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&output.stderr).contains("run the same command again"));
    assert_eq!(journalled(&sandbox).len(), 1);
    let state = format!("/proc/{}/cmdline", sandbox.read("pid").trim());
    wait_until(|| std::fs::read(&state).unwrap_or_default().is_empty());
}

#[test]
fn two_invocations_on_one_folder_do_each_run_once() {
    let sandbox = experiment("");
    for mut child in [start(&sandbox, LONG), start(&sandbox, LONG)] {
        assert!(child.wait().unwrap().success());
    }
    assert_eq!(journalled(&sandbox).len(), 12_000);
    assert_eq!(sandbox.csv("results/spec/runs.csv").len(), 12_000);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = experiment("");
    for args in [
        "run spec.yaml",
        "list",
        "check spec.yaml",
        "solve ptsp cities.csv -a radial-sort",
        "completions bash",
        "report",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            sandbox.command(args).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{args}");
    }
    assert_eq!(sandbox.csv("results/spec/runs.csv").len(), 24);
}

fn limited(mut command: Command, resource: libc::c_int, bytes: u64) -> Output {
    let limit = libc::rlimit { rlim_cur: bytes, rlim_max: bytes };
    // SAFETY: `setrlimit` is safe between fork and exec.
    unsafe { command.pre_exec(move || Ok(_ = libc::setrlimit(resource as _, &limit))) };
    Output::of(&mut command)
}

#[test]
fn a_write_that_fails_leaves_earlier_results_whole() {
    let sandbox = experiment("");
    sandbox.ok("run spec.yaml");
    let earlier = results(&sandbox, "results/spec");
    // The first limit stops the journal, and the second only the plot.
    for (bytes, file) in [(9_000, "journal.jsonl"), (25_000, "summary.png")] {
        let output = limited(sandbox.command("run spec.yaml --replicates 7"), libc::RLIMIT_FSIZE as _, bytes);
        assert!(
            output.status == 1 && output.stderr.contains("cannot write") && output.stderr.contains(file),
            "{output:?}"
        );
        assert_eq!(results(&sandbox, "results/spec"), earlier);
    }
    assert_eq!(executed(&sandbox.ok("run spec.yaml --replicates 7")), 0);
}

#[test]
#[ignore = "needs the right to mount a tmpfs"]
fn a_full_disk_and_a_read_only_one_give_clear_errors() {
    let sandbox = experiment("");
    let script = r#"mkdir disk && mount -t tmpfs -o size=400k tmpfs disk && "$0" run spec.yaml --out disk && cp -r disk before || exit 9
        cat /dev/zero > disk/filler; "$0" run spec.yaml --out disk --replicates 50; echo "full $?"
        mount -o remount,ro disk; "$0" run spec.yaml --out disk; echo "read-only $?"; cp -r disk after"#;
    let mut command = Command::new("unshare");
    command
        .args(["--mount", "--map-root-user", "sh", "-c", script, env!("CARGO_BIN_EXE_repro")])
        .current_dir(sandbox.path(""));
    let output = Output::of(&mut command);
    assert!(output.stdout.contains("full 1\nread-only 1"), "{output:?}");
    assert!(
        output
            .stderr
            .lines()
            .any(|line| line.contains("cannot write disk/spec/") && line.contains("No space left"))
            && output.stderr.contains("disk/spec: Read-only"),
        "{output:?}"
    );
    assert_eq!(results(&sandbox, "after/spec"), results(&sandbox, "before/spec"));
}

#[test]
fn an_oversized_plan_is_refused_under_a_memory_cap() {
    let values: Vec<String> = (1..=5000).map(|value| value.to_string()).collect();
    let sandbox = experiment("");
    for (spec, words) in [
        (
            format!(
                "algorithms: [dla]\ninstances: [cities.csv]\nsweep: {{beta: [{0}], max_tours: [{0}]}}",
                values.join(",")
            ),
            "limits are",
        ),
        ("algorithms: [dla]\ninstances: ['portgen-9-{1..99999999999}']".into(), "at most 100000"),
        ("algorithms: [dla]\ninstances: [portgen-99999999999-1]".into(), "spec.yaml"),
    ] {
        sandbox.write("spec.yaml", format!("problem: ptsp\n{spec}"));
        let output = limited(sandbox.command("run spec.yaml --jobs 1"), libc::RLIMIT_DATA as _, 200 << 20);
        assert!(output.status == 2 && output.stderr.contains(words), "{output:?}");
    }
}
