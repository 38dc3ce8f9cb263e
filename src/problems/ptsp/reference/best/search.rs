//! Iterated local search over the order of some blocks.
//!
//! Each iteration applies a double-bridge kick to the current solution and descends to a local optimum.
//! The descent looks only at a queue of blocks near recent changes ("don't-look bits"). The result
//! replaces the current solution by the Metropolis rule, at a fixed share of the mean arc length:
//!
//! ```text
//! Pr(accept) = min(1, exp(-(new - current) / T)),    T = TEMPERATURE * best length / blocks
//! ```

use std::collections::VecDeque;

use rand::RngExt;

use super::{blocks::Blocks, budget::Budget, deltas::DeltaTables, moves::MoveScan};
use crate::{Rng, problems::ptsp::instance::shuffle};

/// The temperature of the acceptance rule, as a share of the mean arc length.
const TEMPERATURE: f64 = 0.2;
/// The blocks on each side of a cut are queued until the probability that all of them are absent falls
/// below this.
const REQUEUE_PROBABILITY: f64 = 0.6;

/// An order of the blocks, each given by the endpoint at which the tour enters it, and its expected length.
#[derive(Clone)]
pub struct Solution {
    pub length: f64,
    pub order: Vec<usize>,
}

pub struct Search<'a> {
    pub best: Solution,
    /// The local optimum that the next kick starts from.
    pub current: Solution,
    blocks: &'a Blocks,
    order: Vec<usize>,
    tables: DeltaTables,
    /// By endpoint, the position of its block.
    positions: Vec<usize>,
    /// The blocks that may have an improving move, each by the lower index of its two endpoints.
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// A smaller gain than this is rounding error.
    tolerance: f64,
}

#[derive(PartialEq)]
enum Descent {
    Unchanged,
    Improved,
    /// The next move would lead back to the length of the current solution, so the descent was abandoned.
    UndoesKick,
}

impl<'a> Search<'a> {
    /// Descends from the blocks' own order. There must be four or more.
    pub fn new(blocks: &'a Blocks, budget: &mut Budget) -> Self {
        let start = Solution { length: f64::INFINITY, order: blocks.order.clone() };
        let mut search = Self {
            best: start.clone(),
            current: start.clone(),
            blocks,
            order: start.order,
            tables: DeltaTables::new(blocks),
            positions: vec![0; blocks.endpoints()],
            queue: VecDeque::new(),
            is_queued: vec![false; blocks.endpoints()],
            tolerance: 0.0,
        };
        search.update(budget);
        search.descend_and_accept(0.0, budget);
        search
    }

    /// Makes a local optimum of a random order the current solution, whatever its length.
    pub fn restart(&mut self, budget: &mut Budget) {
        shuffle(&mut self.order, &mut budget.run.rng);
        self.current.length = f64::INFINITY;
        self.enqueue_all();
        self.update(budget);
        self.descend_and_accept(0.0, budget);
    }

    /// One iteration: perturbs the current solution, descends, and applies the acceptance rule.
    pub fn kick(&mut self, budget: &mut Budget) {
        self.order.copy_from_slice(&self.current.order);
        self.index();
        self.double_bridge(&mut budget.run.rng);
        self.update(budget);
        let temperature = TEMPERATURE * self.best.length / self.order.len() as f64;
        self.descend_and_accept(-temperature * libm::log(1.0 - budget.run.rng.random::<f64>()), budget);
    }

    /// Descends, and keeps the result if it is no more than `threshold` longer than the current order.
    fn descend_and_accept(&mut self, threshold: f64, budget: &mut Budget) {
        if self.descend(budget) == Descent::UndoesKick {
            return;
        }
        if self.tables.length < self.best.length - self.tolerance {
            // A move also changes the deltas far from its cuts, so a new best solution gets a full scan.
            self.enqueue_all();
            while self.descend(budget) == Descent::Improved {
                self.enqueue_all();
            }
            self.best = Solution { length: self.tables.length, order: self.order.clone() };
        }
        if self.tables.length <= self.current.length + threshold {
            self.current.length = self.tables.length;
            self.current.order.copy_from_slice(&self.order);
        }
    }

    /// Makes the best move at each queued block until none gains.
    fn descend(&mut self, budget: &mut Budget) -> Descent {
        let mut descent = Descent::Unchanged;
        while let Some(endpoint) = self.queue.pop_front() {
            self.is_queued[endpoint] = false;
            let mut scan =
                MoveScan::new(self.blocks, &self.tables, &self.order, &self.positions, self.tolerance);
            scan.block(self.positions[endpoint]);
            budget.spend(scan.steps);
            let (delta, Some(chosen)) = scan.best else { continue };
            let predicted = self.tables.length + delta;
            if (predicted - self.current.length).abs() <= self.tolerance {
                self.clear_queue();
                return Descent::UndoesKick;
            }
            self.enqueue(self.positions[endpoint]);
            chosen.cuts().into_iter().for_each(|gap| self.enqueue_around(gap));
            chosen.apply(self.blocks, &mut self.order);
            self.update(budget);
            // If the gain was only rounding error, stop, so that the descent cannot cycle.
            if self.tables.length >= predicted - delta {
                self.clear_queue();
                return Descent::Unchanged;
            }
            descent = Descent::Improved;
        }
        descent
    }

    /// Cuts four gaps, half the time near each other, and turns A B C D into A D C B, which no
    /// single move undoes.
    fn double_bridge(&mut self, rng: &mut Rng) {
        let (n, is_local) = (self.order.len(), rng.random::<bool>());
        let mut below = |count: usize| rng.random_range(0..count as u32) as usize;
        let mut gap = below(n);
        let mut cuts = vec![gap];
        while cuts.len() < 4 {
            // An occasional random jump leaves a group of blocks that are only each other's neighbours.
            if is_local && below(20) > 0 {
                for _ in 0..2 {
                    let near = &self.blocks.neighbours[self.order[gap]];
                    gap = self.positions[near[below(near.len())]];
                }
            } else {
                gap = below(n);
            }
            if !cuts.contains(&gap) {
                cuts.push(gap);
            }
        }
        cuts.sort_unstable();
        cuts.iter().for_each(|&gap| self.enqueue_around(gap));
        let (b, c) = (cuts[1] - cuts[0], cuts[2] - cuts[1]);
        let middle = &mut self.order[cuts[0]..cuts[3]];
        middle[..b + c].rotate_left(b);
        middle.rotate_left(b + c);
    }

    fn update(&mut self, budget: &mut Budget) {
        self.tables.update(self.blocks, &self.order);
        self.index();
        let scale: f64 = (0..self.order.len()).map(|gap| self.tables.arc_length(gap)).sum();
        self.tolerance = (1e-12 * scale).max(self.blocks.tolerance);
        budget.spend(self.order.len() * (self.blocks.endpoints() + 50));
    }

    fn index(&mut self) {
        for (position, &endpoint) in self.order.iter().enumerate() {
            (self.positions[endpoint], self.positions[self.blocks.other_end[endpoint]]) =
                (position, position);
        }
    }

    fn enqueue_around(&mut self, gap: usize) {
        let n = self.order.len();
        for (mut position, step) in [(gap, 1), ((gap + n - 1) % n, n - 1)] {
            let mut all_absent = 1.0;
            for _ in 0..n / 2 {
                self.enqueue(position);
                all_absent *= self.blocks.absent[self.order[position]];
                if all_absent < REQUEUE_PROBABILITY {
                    break;
                }
                position = (position + step) % n;
            }
        }
    }

    fn clear_queue(&mut self) {
        self.queue.drain(..).for_each(|endpoint| self.is_queued[endpoint] = false);
    }

    fn enqueue_all(&mut self) {
        (0..self.order.len()).for_each(|position| self.enqueue(position));
    }

    fn enqueue(&mut self, position: usize) {
        let endpoint = self.order[position].min(self.blocks.other_end[self.order[position]]);
        if !std::mem::replace(&mut self.is_queued[endpoint], true) {
            self.queue.push_back(endpoint);
        }
    }
}
