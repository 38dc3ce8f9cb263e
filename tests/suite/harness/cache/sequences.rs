//! Random sequences of edit, run, kill, `--fresh`, shard and merge always end in the results of a clean run.

use std::collections::HashMap;

use repro::rand::{RngExt, SeedableRng};

use super::*;

/// The variable `REPRO_TEST_SEEDS` asks for another number.
const SEEDS: u64 = 4;
const STEPS: usize = 10;

struct User {
    sandbox: Sandbox,
    rng: repro::Rng,
    /// What was done so far, for the message of a failure.
    history: Vec<String>,
    /// The `runs.csv` of a clean run, by the contents of the files.
    clean: HashMap<String, String>,
}

impl User {
    /// Switches a file between its two versions, so that edits are often undone.
    fn edit(&mut self) {
        let with_log = "[python3, -S, solver.py, config.txt, trace.txt]";
        let (file, versions) = match self.rng.random_range(0..8) {
            0 => ("solver.py", [SOLVER.into(), SOLVER.replace("OWN = 1", "OWN = 2")]),
            1..=3 => ("moves.py", ["STEP = 1\n".into(), "STEP = 2\n".into()]),
            4 => ("config.txt", ["1".into(), "2".into()]),
            5 => ("cities.csv", [CITIES.into(), CITIES.replace("50,45", "50,46")]),
            6 => ("spec.yaml", [spec(COMMAND, ""), spec(COMMAND, "timeout: 1000")]),
            _ => ("spec.yaml", [spec(COMMAND, ""), spec(with_log, "")]),
        };
        let next = usize::from(self.sandbox.read(file) == versions[0]);
        self.history.push(format!("edit {file} to version {next}"));
        self.sandbox.write(file, &versions[next]);
    }

    /// Runs a command to its end, or disturbs it in a random run. Says whether it succeeded undisturbed.
    fn attempt(&mut self, args: &str) -> bool {
        let (fate, number) = (self.rng.random_range(0..6), self.rng.random_range(0..3));
        self.history.push(format!("{args}: fate {fate} in run {number}"));
        if fate > 2 {
            return self.sandbox.ok(&format!("{args} --jobs 2")).status == 0;
        }
        let mut child = start_paused(&self.sandbox, args, number);
        // Long enough, at times, for the finished runs to be stored.
        std::thread::sleep(std::time::Duration::from_millis(self.rng.random_range(0..300)));
        match fate {
            0 => signal(&mut child, libc::SIGKILL),
            1 => signal(&mut child, libc::SIGTERM),
            _ => self.edit(),
        }
        resume(&self.sandbox, child);
        false
    }

    fn step(&mut self) {
        let mut run = "run spec.yaml";
        match self.rng.random_range(0..6) {
            0..=2 => self.edit(),
            3 => {
                self.history.push("compact".into());
                self.sandbox.repro("compact spec.yaml");
            }
            // Only --fresh can bring this change into the results.
            _ => {
                self.sandbox.write(".hidden", if self.sandbox.read(".hidden") == "0" { "1" } else { "0" });
                run = "run spec.yaml --fresh";
            }
        }
        let is_complete = if self.rng.random_bool(0.4) {
            (1..=2).for_each(|shard| _ = self.attempt(&format!("{run} --shard {shard}/2")));
            self.history.push("merge".into());
            self.sandbox.repro("merge spec.yaml").status == 0
        } else {
            self.attempt(run)
        };
        if is_complete || self.attempt("run spec.yaml") {
            self.check();
            // No finished run is lost. This also leaves copies in another folder, from which they might come back.
            let twin = self
                .sandbox
                .write("twin.yaml", self.sandbox.read("spec.yaml"))
                .ok("run twin.yaml --shard 1/1");
            assert_eq!(executed(&twin), 0, "after {:#?}", self.history);
        }
    }

    fn check(&mut self) {
        let sandbox = &self.sandbox;
        let files =
            ["solver.py", "moves.py", "config.txt", "cities.csv", ".hidden"].map(|file| sandbox.read(file));
        let out = format!("clean{}", self.clean.len());
        let clean = self.clean.entry(files.join("|")).or_insert_with(|| {
            sandbox.ok(&format!("run spec.yaml --jobs 1 --out {out}"));
            sandbox.read(&format!("{out}/spec/runs.csv"))
        });
        assert_eq!(sandbox.read("results/spec/runs.csv"), *clean, "after {:#?}", self.history);
    }
}

#[test]
fn every_completed_run_equals_a_clean_run_of_the_files_as_they_are() {
    let seeds = std::env::var("REPRO_TEST_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
    let follow = |seed| {
        let mut user = User {
            sandbox: project(),
            rng: repro::Rng::seed_from_u64(seed),
            history: Vec::new(),
            clean: HashMap::new(),
        };
        user.sandbox.write(".hidden", "0");
        (0..STEPS).for_each(|_| user.step());
        run(&user.sandbox, "");
        user.check();
    };
    std::thread::scope(|scope| (0..seeds).for_each(|seed| _ = scope.spawn(move || follow(seed))));
}
