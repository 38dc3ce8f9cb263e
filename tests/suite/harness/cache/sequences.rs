//! Random sequences of edit, run, kill, `--fresh`, shard and merge always end in the results of a clean run.

use std::collections::HashMap;

use repro::rand::{RngExt, SeedableRng};

use super::*;

const SEEDS: u64 = 3;
const STEPS: usize = 14;

struct User {
    sandbox: Sandbox,
    rng: repro::Rng,
    /// What was done so far, for the message of a failure.
    history: Vec<String>,
    /// The `runs.csv` of a clean run, by the contents of the files.
    clean: HashMap<String, String>,
}

impl User {
    /// Each file has few versions, so that edits are often undone.
    fn edit(&mut self) {
        let digit = self.rng.random_range(1..=2);
        let (file, text) = match self.rng.random_range(0..5) {
            0 => ("solver.py", SOLVER.replace("OWN = 1", &format!("OWN = {digit}"))),
            1 => ("moves.py", format!("STEP = {digit}\n")),
            2 => ("config.txt", digit.to_string()),
            3 => ("cities.csv", CITIES.replace("50,45", &format!("50,4{digit}"))),
            _ => (
                "spec.yaml",
                spec("[python3, -S, solver.py, config.txt, trace.txt]", &format!("timeout: {digit}000")),
            ),
        };
        self.history.push(format!("edit {file} to {digit}"));
        self.sandbox.write(file, text);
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
        let is_fresh = self.rng.random_bool(0.3);
        if is_fresh {
            // Only --fresh can bring this change into the results.
            self.sandbox.write(".hidden", self.rng.random_range(0..3).to_string());
        }
        let run = if is_fresh { "run spec.yaml --fresh" } else { "run spec.yaml" };
        let is_complete = match self.rng.random_range(0..6) {
            0 | 1 if !is_fresh => {
                self.edit();
                self.attempt(run)
            }
            2 if !is_fresh => {
                self.history.push("compact".into());
                self.sandbox.repro("compact spec.yaml");
                self.attempt(run)
            }
            3 | 4 => {
                (1..=2).for_each(|shard| _ = self.attempt(&format!("{run} --shard {shard}/2")));
                self.history.push("merge".into());
                self.sandbox.repro("merge spec.yaml").status == 0
            }
            _ => self.attempt(run),
        };
        if is_complete {
            self.check();
            // Leaves copies of these runs in another folder, from which they might come back.
            self.sandbox.write("twin.yaml", self.sandbox.read("spec.yaml")).ok("run twin.yaml --shard 1/1");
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
