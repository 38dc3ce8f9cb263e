//! Graham's list scheduling: each job in turn goes to the machine with the least load.

use repro::{Algorithm, Outcome, Result, Run, rand::seq::SliceRandom};

use crate::makespan::Makespan;

repro::choice! {
    /// The order of the list.
    pub enum Order {
        /// Any order.
        Random = "random",
        /// Longest processing time first (LPT).
        Longest = "longest",
    }
}

repro::parameters! {
    /// List scheduling.
    pub struct ListScheduling {
        /// The order in which the jobs are placed.
        order: Order = Order::Longest,
    }
}

impl Algorithm for ListScheduling {
    type Problem = Makespan;
    const NAME: &str = "list";
    const ABOUT: &str = "each job in turn goes to the machine with the least load";

    fn run(&self, problem: &Makespan, run: &mut Run) -> Result<Outcome<Vec<Vec<usize>>>> {
        let mut jobs: Vec<usize> = (0..problem.times.len()).collect();
        match self.order {
            Order::Random => jobs.shuffle(&mut run.rng),
            Order::Longest => jobs.sort_by(|&a, &b| problem.times[b].total_cmp(&problem.times[a])),
        }
        let mut loads = vec![0.0_f64; problem.machines];
        let mut schedule = vec![Vec::new(); problem.machines];
        for job in jobs {
            let least = (0..loads.len()).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).expect("a machine");
            loads[least] += problem.times[job];
            schedule[least].push(job);
            run.spend(1.0);
        }
        Ok(Outcome::new(schedule))
    }
}
