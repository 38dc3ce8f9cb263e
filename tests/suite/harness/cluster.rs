//! Shards, merging and Slurm.

use std::{process::Command, thread::sleep, time::Duration};

use super::{CITIES, executed, experiment, results};
use crate::support::{Output, Sandbox};

#[test]
fn shards_in_any_folders_merge_to_the_bytes_of_a_local_run() {
    let sandbox = experiment("taguchi: {factors: {max_tours: [1, 9], metric: [exact, rounded]}, confirm: 2}");
    sandbox.ok("run spec.yaml --out local");
    let counts = [("1/3", "results"), ("2/3", "a"), ("3/3", "b")]
        .map(|(shard, out)| executed(&sandbox.ok(&format!("run spec.yaml --shard {shard} --out {out}"))));
    assert_eq!(counts, [32, 32, 32]);
    assert!(!sandbox.path("results/spec/runs.csv").exists());
    sandbox.ok("merge spec.yaml a b/spec");
    assert_eq!(results(&sandbox, "results/spec"), results(&sandbox, "local/spec"));
    assert_eq!(executed(&sandbox.ok("run spec.yaml")), 0);
}

#[test]
fn a_merge_names_what_is_missing_and_refuses_what_does_not_match() {
    let sandbox = experiment("");
    sandbox.ok("run spec.yaml --shard 1/3");
    sandbox.ok("run spec.yaml --shard 3/3");
    let output = sandbox.repro("merge spec.yaml");
    assert_eq!(output.status, 1);
    assert!(
        output.stderr.contains("8 of 24 runs are missing, from shard 2/3")
            && output.stderr.contains("radial-sort on cities, p = 0.2"),
        "{output:?}"
    );

    sandbox.ok("run spec.yaml --shard 2/3 --seed 2 --out other");
    sandbox.refuses("merge spec.yaml other", &["journal-2-of-3.jsonl", "does not match"]);
    sandbox.refuses("merge spec.yaml nowhere", &["nowhere", "no journal"]);
    sandbox.write("cities.csv", CITIES.replace("50,45", "50,46"));
    sandbox.refuses("merge spec.yaml", &["does not match"]);
    assert!(!sandbox.path("results/spec/runs.csv").exists());
    sandbox.refuses("run spec.yaml --shard 0/3", &["from 1 to N"]);
}

#[test]
fn a_dry_run_prints_arrays_within_the_limit_for_the_unfinished_shards_only() {
    let sandbox = experiment("");
    let submit = "submit spec.yaml --shards 6 --array-size 3 --partition short --time 5 --memory 1G --dry-run -- --qos=low";
    assert!(sandbox.ok(submit).stdout.contains("set -- 4 5 6\n") && !sandbox.path("results").exists());
    sandbox.ok("run spec.yaml --shard 2/6");
    let scripts = sandbox.ok(submit).stdout;
    for words in [
        "--array=0-2 ",
        "set -- 1 3 4\n",
        "--array=0-1 ",
        "set -- 5 6\n",
        "--partition=short --time=5 --mem=1G --qos=low",
        "afterany:ARRAY1:ARRAY2",
    ] {
        assert!(scripts.contains(words), "no `{words}` in {scripts}");
    }
}

/// Notes its arguments and script in `calls`, and answers as Slurm's does.
const MOCK_SBATCH: &str = r#"#!/bin/sh
echo "$*" >> calls
id=$(wc -l < calls | tr -d ' ')
cat > "script$id"
case " $* " in
    *" --quiet "* | *" -Q "*) ;;
    *" -M "* | *" --clusters="*) echo "$id;b" ;;
    *) echo "$id" ;;
esac
"#;

#[cfg(unix)]
#[test]
fn each_job_gets_the_options_that_suit_it_on_one_cluster() {
    let sandbox = experiment("");
    sandbox.program("bin/sbatch", MOCK_SBATCH);
    sandbox.ok(
        "submit spec.yaml --shards 4 --array-size 2 -- -M a,b --gres gpu:1 -G1 --array=0-9%2 --quiet -A lab",
    );
    let calls = sandbox.read("calls");
    let [first, second, merge] = calls.lines().collect::<Vec<_>>()[..] else { panic!("{calls}") };
    assert!(first.starts_with("--parsable --array=0-1%2 "), "{first}");
    assert!(first.ends_with(".log -M a,b --gres gpu:1 -G1 -A lab"), "{first}");
    assert!(second.ends_with(".log --gres gpu:1 -G1 -A lab --clusters=b"), "{second}");
    assert!(merge.ends_with(".log -A lab --clusters=b --dependency=afterany:1:2"), "{merge}");
    assert!(!merge.contains("--array"), "{merge}");
}

#[cfg(unix)]
#[test]
fn a_requeued_task_of_a_fresh_submission_keeps_its_progress() {
    let sandbox = experiment("");
    sandbox.program("bin/sbatch", MOCK_SBATCH).write("twin.yaml", super::SPEC).ok("run spec.yaml twin.yaml");
    sandbox.ok("submit spec.yaml --shards 2 --array-size 2 --fresh");
    let task = || {
        let mut script = Command::new("sh");
        executed(&Output::of(
            script.arg("script1").env("SLURM_ARRAY_TASK_ID", "0").current_dir(sandbox.path("")),
        ))
    };
    assert_eq!([task(), task()], [12, 0]);
}

fn slurm(program: &str, args: &[&str]) -> String {
    let output = Output::of(Command::new(program).args(args));
    assert_eq!(output.status, 0, "{output:?}");
    output.stdout
}

/// The ids of the jobs that `repro submit` says it submitted.
fn submit(sandbox: &Sandbox, flags: &str) -> (Vec<String>, String) {
    let said =
        sandbox.ok(&format!("submit it's$spec.yaml --shards 4 --array-size 3 --time 5 {flags}")).stdout;
    (said.lines().map(|line| line.split([' ', ':']).nth(2).unwrap().into()).collect(), said)
}

fn wait_for(jobs: &[String]) {
    for _ in 0..600 {
        if !slurm("squeue", &["-h", "-o", "%F"]).lines().any(|id| jobs.iter().any(|job| job == id)) {
            return;
        }
        sleep(Duration::from_millis(300));
    }
    panic!("the jobs {jobs:?} did not end");
}

#[test]
#[ignore = "needs Slurm"]
fn slurm_gives_the_bytes_of_a_local_run_after_a_cancelled_task() {
    let sandbox = experiment("");
    sandbox.write("it's$spec.yaml", super::SPEC).ok("run it's$spec.yaml --out local");

    let (jobs, _) = submit(&sandbox, "-- --hold");
    assert_eq!(jobs.len(), 3, "two arrays and the merge");
    slurm("scancel", &[&format!("{}_1", jobs[0])]);
    for job in [format!("{}_[0,2]", jobs[0]), jobs[1].clone(), jobs[2].clone()] {
        slurm("scontrol", &["release", &job]);
    }
    wait_for(&jobs);
    assert!(
        sandbox
            .read(&format!("results/slurm-logs/{}-merge.log", jobs[2]))
            .contains("6 of 24 runs are missing, from shard 2/4")
    );

    let (jobs, said) = submit(&sandbox, "");
    assert!(said.contains("an array for 1 of the 4 shards"), "{said}");
    wait_for(&jobs);
    assert!(sandbox.read(&format!("results/slurm-logs/{}_0.log", jobs[0])).contains("6 executed"));
    assert_eq!(results(&sandbox, "results/it's$spec"), results(&sandbox, "local/it's$spec"));
}
