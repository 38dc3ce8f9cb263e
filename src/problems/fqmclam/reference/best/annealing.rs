//! Simulated annealing with an adaptive penalty for overloaded servers.
//!
//! With delta = (gain in the objective) - sum over the services k of penalty_k (added excess load of k),
//!
//! ```text
//! P(accept) = min(1, exp(delta / T)).
//! ```
//!
//! A service's penalty rate rises while too many of its servers are overloaded, and falls otherwise. Only
//! feasible plans become the incumbent.

use std::time::{Duration, Instant};

use rand::SeedableRng;

use super::{
    moves::{self, Moves},
    state::State,
};
use crate::{
    Rng, Run,
    problems::fqmclam::{Fqmclam, Plan, objective},
};

/// Moves between two checks of the time limit, and between two updates of the temperature and the penalty
/// rates.
const BATCH: usize = 256;
/// Of those, the moves that relocate a server; each takes about ten times as long as the others.
const RELOCATIONS: usize = 12;
const OVERLOADED_SHARE: f64 = 0.1;
const PENALTY_STEP: f64 = 1.002;
/// How often in a cooling the current state is repaired and compared with the incumbent.
const REPAIRS: f64 = 50.0;
const THRESHOLDS: usize = 4096;

pub struct Annealer<'a> {
    state: State<'a>,
    neighbourhood: Moves,
    /// Quantiles of ln(U) for uniform U. A move is accepted unless its penalised gain is below the
    /// temperature times a random one of them.
    thresholds: Vec<f64>,
    /// The mean value of one assignment, which is the unit of temperature.
    scale: f64,
    /// For each service, the mean objective value of a unit of load. It is the lowest penalty rate.
    base_penalty_rates: Vec<f64>,
    pub incumbent: Plan,
    pub incumbent_value: f64,
    /// An upper bound on the optimum.
    pub bound: f64,
}

impl<'a> Annealer<'a> {
    /// Starts from servers at random sites, filled greedily.
    pub fn new(problem: &'a Fqmclam, run: &mut Run) -> Self {
        let (mut state, mut neighbourhood) = (State::empty(problem), Moves::new(Rng::from_rng(&mut run.rng)));
        let mut order: Vec<usize> = (0..problem.nodes()).collect();
        (1..order.len()).for_each(|last| order.swap(last, neighbourhood.random.below(last + 1)));
        for (k, service) in problem.services.iter().enumerate() {
            for &site in order.iter().filter(|&&site| problem.may_open(k, site)).take(service.servers()) {
                moves::open(&mut state, k, problem.nodes(), site);
                neighbourhood.fill(&mut state, k, site);
            }
        }
        state.commit();
        run.improved(state.total);
        let mean_population = problem.population.iter().sum::<f64>() / problem.nodes() as f64;
        Self {
            thresholds: (0..THRESHOLDS).map(|i| libm::log((i as f64 + 0.5) / THRESHOLDS as f64)).collect(),
            scale: (1.0 + problem.colocation_weight()) * mean_population,
            base_penalty_rates: state
                .by_service
                .iter()
                .map(|service_state| service_state.penalty_rate)
                .collect(),
            incumbent: state.to_plan(),
            incumbent_value: state.total,
            bound: objective::tighten(problem, objective::capacity_bound(problem)),
            state,
            neighbourhood,
        }
    }

    pub fn is_proven(&self) -> bool {
        objective::gap_is_closed(self.incumbent_value, self.bound)
    }

    /// Cools once, from where the last cooling ended, over `moves` moves or `time`, whichever is used up first.
    pub fn cool(&mut self, moves: f64, time: Option<Duration>, run: &mut Run) {
        let (work, clock) = (run.work(), time.map(|time| (Instant::now(), time)));
        let mut next_repair = 0.0;
        while !self.is_proven() && !run.out_of_time() && run.work() < work + moves {
            let time_used = clock.map_or(0.0, |(start, time)| start.elapsed().div_duration_f64(time));
            let progress = ((run.work() - work) / moves).max(time_used);
            if progress >= 1.0 {
                break;
            }
            if progress >= next_repair {
                self.offer_repaired(run);
                next_repair = progress + 1.0 / REPAIRS;
            }
            self.adjust_penalty_rates(progress);
            self.batch(self.scale * temperature(progress), run);
        }
        self.offer_repaired(run);
    }

    /// Adapts the penalty rates to a target share of overloaded servers, which falls to zero during the
    /// cooling.
    fn adjust_penalty_rates(&mut self, progress: f64) {
        for (service_state, &base) in self.state.by_service.iter_mut().zip(&self.base_penalty_rates) {
            let allowed = OVERLOADED_SHARE * (1.0 - progress) * service_state.sites.len() as f64;
            let factor =
                if service_state.overloaded as f64 > allowed { PENALTY_STEP } else { 1.0 / PENALTY_STEP };
            service_state.penalty_rate = (service_state.penalty_rate * factor).clamp(base, 1e3 * base);
        }
    }

    fn batch(&mut self, temperature: f64, run: &mut Run) {
        run.spend(BATCH as f64);
        for count in 0..BATCH {
            if count < RELOCATIONS {
                self.neighbourhood.relocate(&mut self.state);
            } else {
                self.neighbourhood.reassign(&mut self.state);
            }
            if self.state.penalised_gain()
                < temperature * self.thresholds[self.neighbourhood.random.below(THRESHOLDS)]
            {
                self.state.undo();
                continue;
            }
            self.state.commit();
            if self.state.total > self.incumbent_value && self.state.is_feasible() {
                self.update_incumbent(self.state.total, run);
            }
        }
    }

    fn offer_repaired(&mut self, run: &mut Run) {
        moves::repair(&mut self.state);
        self.update_incumbent(self.state.total + self.state.gain(), run);
        self.state.undo();
    }

    fn update_incumbent(&mut self, total: f64, run: &mut Run) {
        if !objective::gap_is_closed(self.incumbent_value, total) {
            (self.incumbent, self.incumbent_value) = (self.state.to_plan(), total);
            run.improved(total);
        }
    }
}

/// The cooling schedule: geometric from `HOT` to `COLD`, and then much faster to `FROZEN`, so that the run
/// ends in a local optimum.
fn temperature(progress: f64) -> f64 {
    const HOT: f64 = 0.3;
    const COLD: f64 = 0.02;
    const FROZEN: f64 = 0.0002;
    const QUENCH: f64 = 0.9;
    let between = |from: f64, to: f64, share: f64| from * libm::pow(to / from, share);
    if progress < QUENCH {
        between(HOT, COLD, progress / QUENCH)
    } else {
        between(COLD, FROZEN, (progress - QUENCH) / (1.0 - QUENCH))
    }
}
