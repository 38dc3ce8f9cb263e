//! Signals leave no false record, and no solver behind.

use std::{os::unix::process::CommandExt, thread::sleep, time::Duration};

use super::*;

#[test]
fn a_run_under_nohup_survives_a_hangup() {
    let sandbox = project();
    let mut command = sandbox.write("pause", "1").command("run spec.yaml --jobs 1");
    // SAFETY: `signal` is safe between fork and exec.
    unsafe { command.pre_exec(|| Ok(_ = libc::signal(libc::SIGHUP, libc::SIG_IGN))) };
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    wait_until(|| sandbox.path("paused").exists());
    signal(&mut child, libc::SIGHUP);
    assert_eq!(resume(&sandbox, child).status, 0);
}

#[test]
fn the_time_that_repro_is_suspended_does_not_count_against_a_timeout() {
    let sandbox = project();
    sandbox.write("spec.yaml", spec(COMMAND, "timeout: 4"));
    let mut child = start_paused(&sandbox, "run spec.yaml", 1);
    signal(&mut child, libc::SIGSTOP);
    sleep(Duration::from_millis(4100));
    signal(&mut child, libc::SIGCONT);
    let output = resume(&sandbox, child);
    assert_eq!(output.status, 0, "{output:?}");
}

#[test]
fn what_a_program_answers_to_a_shared_sigterm_is_not_stored() {
    let sandbox = project();
    // It answers first, and only then does the signal reach `repro`.
    let cancelled = "    os.kill(int(open('repro.pid').read()), 15)\n";
    sandbox.write("solver.py", format!("{SOLVER}    time.sleep(0.01)\n{cancelled}"));
    let child = start_paused(&sandbox, "run spec.yaml", 0);
    sandbox.write("repro.pid", child.id().to_string());
    assert_eq!(resume(&sandbox, child).status, 130);
    assert_eq!(lines_in(&sandbox, "results/spec/journal.jsonl"), 0);
}

#[test]
#[cfg(target_os = "linux")]
fn a_milp_solver_ends_with_repro_and_hears_of_an_interrupt() {
    let cbc = "#!/bin/sh\ntrap 'sleep 1; echo Stopped > solution.txt; echo Enumerated nodes: 77; exit 0' INT\n\
               sleep 300 & echo $! > \"$PID_FILE.tmp\"; mv \"$PID_FILE.tmp\" \"$PID_FILE\"; wait";
    for ending in [libc::SIGINT, libc::SIGKILL] {
        let sandbox = Sandbox::new();
        let solve = "solve fqmclam p1_recovered -a exact --set solver=cbc --set start_moves=1 --json";
        let mut command = sandbox.program("bin/cbc", cbc).command(solve);
        let mut child = command
            .env("PID_FILE", sandbox.path("pid"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        wait_until(|| sandbox.path("pid").exists());
        signal(&mut child, ending);
        let output = Output::from(child.wait_with_output().unwrap());
        assert!(ending == libc::SIGKILL || output.json()["search_nodes"] == 77, "{output:?}");
        let state = format!("/proc/{}/cmdline", sandbox.read("pid").trim());
        wait_until(|| std::fs::read(&state).unwrap_or_default().is_empty());
    }
}
