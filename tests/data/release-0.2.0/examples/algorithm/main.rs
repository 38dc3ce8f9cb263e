//! Threshold accepting for `vrpsd`. This program is `repro` with one more algorithm.

use std::process::ExitCode;

use repro::{Algorithm, Limits, Outcome, Registry, Result, Run, problems::vrpsd::Vrpsd, rand::RngExt};

repro::parameters! {
    /// Takes any reversal that is not much worse, with a tolerance that falls to zero.
    struct Threshold {
        /// How many reversals to try.
        tries: usize = 3000 => Limits::at_least(1.0),
        /// The first tolerance, as a share of the current cost.
        tolerance: f64 = 0.03 => Limits::at_least(0.0),
    }
}

impl Algorithm for Threshold {
    type Problem = Vrpsd;
    const NAME: &str = "threshold";
    const ABOUT: &str = "threshold accepting over reversals";

    fn run(&self, problem: &Vrpsd, run: &mut Run) -> Result<Outcome<Vec<usize>>> {
        let customers = problem.customers();
        let cost_of = |tour: &[usize], run: &mut Run| {
            // Work is counted in the problem's unit, here a stage for each stop.
            run.spend((customers + 1) as f64);
            problem.expected_cost(tour)
        };
        let mut tour: Vec<usize> = (1..=customers).collect();
        let mut cost = cost_of(&tour, run);
        let mut best = (tour.clone(), cost);
        run.improved(cost);

        for left in (0..self.tries).rev() {
            if run.out_of_time() {
                break;
            }
            let (i, j) = (run.rng.random_range(0..customers), run.rng.random_range(0..customers));
            let mut candidate = tour.clone();
            candidate[i.min(j)..=i.max(j)].reverse();
            let candidate_cost = cost_of(&candidate, run);
            if candidate_cost <= cost * (1.0 + self.tolerance * left as f64 / self.tries as f64) {
                (tour, cost) = (candidate, candidate_cost);
            }
            if cost < best.1 {
                best = (tour.clone(), cost);
                run.improved(cost);
            }
        }
        Ok(Outcome::new(best.0))
    }
}

fn main() -> ExitCode {
    let mut registry = Registry::builtin();
    registry.add::<Threshold>();
    repro::main(registry)
}
