//! Simulated annealing in which overload is allowed at a price.

use std::time::{Duration, Instant};

use rand::SeedableRng;

use super::{
    layout::Layout,
    moves::{self, Mover},
};
use crate::{
    Rng, Run,
    problems::fqmclam::{Fqmclam, Plan, objective},
};

/// Moves between looks at the clock, the temperature and the prices.
const BATCH: usize = 256;
/// Of those, the moves that relocate a server; each takes about ten times as long as the others.
const RELOCATIONS: usize = 12;
const OVERLOADED_SHARE: f64 = 0.1;
const PRICE_STEP: f64 = 1.002;
/// How often in a cooling an overloaded layout is repaired to see what it is worth.
const REPAIRS: f64 = 50.0;
const THRESHOLDS: usize = 4096;

pub struct Annealer<'a> {
    layout: Layout<'a>,
    mover: Mover,
    /// Quantiles of ln(U): a move is taken if its merit is above one of them, times the temperature.
    thresholds: Vec<f64>,
    /// The mean value of one assignment, which is the unit of temperature.
    scale: f64,
    /// For each service, what a unit of load earns on average.
    base_prices: Vec<f64>,
    pub best: Plan,
    pub record: f64,
    /// No plan is better.
    pub bound: f64,
}

impl<'a> Annealer<'a> {
    /// Starts from servers at random sites, filled greedily.
    pub fn new(problem: &'a Fqmclam, run: &mut Run) -> Self {
        let (mut layout, mut mover) = (Layout::empty(problem), Mover::new(Rng::from_rng(&mut run.rng)));
        let mut order: Vec<usize> = (0..problem.nodes()).collect();
        (1..order.len()).for_each(|last| order.swap(last, mover.dice.below(last + 1)));
        for (k, service) in problem.services.iter().enumerate() {
            for &site in order.iter().filter(|&&site| problem.may_open(k, site)).take(service.servers()) {
                moves::open(&mut layout, k, problem.nodes(), site);
                mover.fill(&mut layout, k, site);
            }
        }
        layout.commit();
        run.improved(layout.total);
        let mean_population = problem.population.iter().sum::<f64>() / problem.nodes() as f64;
        Self {
            thresholds: (0..THRESHOLDS).map(|i| libm::log((i as f64 + 0.5) / THRESHOLDS as f64)).collect(),
            scale: (1.0 + problem.colocation_weight()) * mean_population,
            base_prices: layout.layers.iter().map(|layer| layer.price).collect(),
            best: layout.to_plan(),
            record: layout.total,
            bound: objective::tighten(problem, objective::capacity_bound(problem)),
            layout,
            mover,
        }
    }

    pub fn is_proven(&self) -> bool {
        objective::closes(self.record, self.bound)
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
                self.keep_repaired(run);
                next_repair = progress + 1.0 / REPAIRS;
            }
            self.adjust_prices(progress);
            self.batch(self.scale * temperature(progress), run);
        }
        self.keep_repaired(run);
    }

    /// Steers the share of overloaded servers down to none at the end of the cooling.
    fn adjust_prices(&mut self, progress: f64) {
        for (layer, &base) in self.layout.layers.iter_mut().zip(&self.base_prices) {
            let allowed = OVERLOADED_SHARE * (1.0 - progress) * layer.sites.len() as f64;
            let factor = if layer.overloaded as f64 > allowed { PRICE_STEP } else { 1.0 / PRICE_STEP };
            layer.price = (layer.price * factor).clamp(base, 1e3 * base);
        }
    }

    fn batch(&mut self, temperature: f64, run: &mut Run) {
        run.spend(BATCH as f64);
        for count in 0..BATCH {
            if count < RELOCATIONS {
                self.mover.relocate(&mut self.layout);
            } else {
                self.mover.reassign(&mut self.layout);
            }
            if self.layout.merit() < temperature * self.thresholds[self.mover.dice.below(THRESHOLDS)] {
                self.layout.undo();
                continue;
            }
            self.layout.commit();
            if self.layout.total > self.record && self.layout.is_feasible() {
                self.keep(self.layout.total, run);
            }
        }
    }

    fn keep_repaired(&mut self, run: &mut Run) {
        moves::shed(&mut self.layout);
        self.keep(self.layout.total + self.layout.gain(), run);
        self.layout.undo();
    }

    fn keep(&mut self, total: f64, run: &mut Run) {
        if !objective::closes(self.record, total) {
            (self.best, self.record) = (self.layout.to_plan(), total);
            run.improved(total);
        }
    }
}

/// Falls geometrically while the plan takes shape, and then steeply, to settle the last few people.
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
