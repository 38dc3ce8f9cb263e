//! Iterated local search over the order of some blocks.

use std::collections::VecDeque;

use rand::RngExt;

use super::{blocks::Blocks, budget::Budget, moves::Scan, prices::Prices};
use crate::{Rng, problems::ptsp::instance::shuffle};

/// The mean loss that a kick may keep, as a share of the mean arc.
const TEMPERATURE: f64 = 0.2;
/// A cut wakes the blocks beside it until all those woken are absent with less than this probability.
const REACH: f64 = 0.6;

/// An order of the blocks, by the faces that it enters, with its expected length.
#[derive(Clone)]
pub struct Arrangement {
    pub length: f64,
    pub order: Vec<usize>,
}

pub struct Search<'a> {
    pub best: Arrangement,
    /// The local optimum that the next kick starts from.
    pub current: Arrangement,
    blocks: &'a Blocks,
    order: Vec<usize>,
    prices: Prices,
    /// The position of each face's block.
    positions: Vec<usize>,
    /// The blocks that may have an improving move, each by its lower face.
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// A smaller gain than this is rounding error.
    noise: f64,
}

#[derive(PartialEq)]
enum Descent {
    Stayed,
    Moved,
    /// It was about to undo the kick, so there is nothing more to find.
    Returned,
}

impl<'a> Search<'a> {
    /// Descends from the blocks' own order. There must be four or more.
    pub fn new(blocks: &'a Blocks, budget: &mut Budget) -> Self {
        let start = Arrangement { length: f64::INFINITY, order: blocks.order.clone() };
        let mut search = Self {
            best: start.clone(),
            current: start.clone(),
            blocks,
            order: start.order,
            prices: Prices::new(blocks),
            positions: vec![0; blocks.faces()],
            queue: VecDeque::new(),
            is_queued: vec![false; blocks.faces()],
            noise: 0.0,
        };
        search.update(budget);
        search.settle(0.0, budget);
        search
    }

    /// Goes on from a local optimum of a random order, however long it is.
    pub fn restart(&mut self, budget: &mut Budget) {
        shuffle(&mut self.order, &mut budget.run.rng);
        self.current.length = f64::INFINITY;
        self.enqueue_all();
        self.update(budget);
        self.settle(0.0, budget);
    }

    /// Disturbs the current order and descends again. A slightly longer result is kept now and then.
    pub fn kick(&mut self, budget: &mut Budget) {
        self.order.copy_from_slice(&self.current.order);
        self.index();
        self.double_bridge(&mut budget.run.rng);
        self.update(budget);
        let temperature = TEMPERATURE * self.best.length / self.order.len() as f64;
        self.settle(-temperature * libm::log(1.0 - budget.run.rng.random::<f64>()), budget);
    }

    /// Descends, and keeps the result if it is no more than `tolerance` longer than the current order.
    fn settle(&mut self, tolerance: f64, budget: &mut Budget) {
        if self.descend(budget) == Descent::Returned {
            return;
        }
        if self.prices.length < self.best.length - self.noise {
            // A move also changes prices away from its cuts, which is worth a look for a record.
            self.enqueue_all();
            while self.descend(budget) == Descent::Moved {
                self.enqueue_all();
            }
            self.best = Arrangement { length: self.prices.length, order: self.order.clone() };
        }
        if self.prices.length <= self.current.length + tolerance {
            self.current.length = self.prices.length;
            self.current.order.copy_from_slice(&self.order);
        }
    }

    /// Makes the best move at each queued block until none gains.
    fn descend(&mut self, budget: &mut Budget) -> Descent {
        let mut descent = Descent::Stayed;
        while let Some(face) = self.queue.pop_front() {
            self.is_queued[face] = false;
            let mut scan = Scan::new(self.blocks, &self.prices, &self.order, &self.positions, self.noise);
            scan.block(self.positions[face]);
            budget.spend(scan.steps);
            let (price, Some(chosen)) = scan.best else { continue };
            let promised = self.prices.length + price;
            if (promised - self.current.length).abs() <= self.noise {
                self.clear_queue();
                return Descent::Returned;
            }
            self.enqueue(self.positions[face]);
            chosen.cuts().into_iter().for_each(|gap| self.enqueue_around(gap));
            chosen.apply(self.blocks, &mut self.order);
            self.update(budget);
            // Should rounding ever fake a gain, this ends the descent.
            if self.prices.length >= promised - price {
                self.clear_queue();
                return Descent::Stayed;
            }
            descent = Descent::Moved;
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
            // The odd jump gets out of a group of blocks that are only each other's neighbours.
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
        self.prices.update(self.blocks, &self.order);
        self.index();
        let scale: f64 = (0..self.order.len()).map(|gap| self.prices.across(gap)).sum();
        self.noise = (1e-12 * scale).max(self.blocks.noise);
        budget.spend(self.order.len() * (self.blocks.faces() + 50));
    }

    fn index(&mut self) {
        for (position, &face) in self.order.iter().enumerate() {
            (self.positions[face], self.positions[self.blocks.twin[face]]) = (position, position);
        }
    }

    fn enqueue_around(&mut self, gap: usize) {
        let n = self.order.len();
        for (mut position, step) in [(gap, 1), ((gap + n - 1) % n, n - 1)] {
            let mut all_absent = 1.0;
            for _ in 0..n / 2 {
                self.enqueue(position);
                all_absent *= self.blocks.absent[self.order[position]];
                if all_absent < REACH {
                    break;
                }
                position = (position + step) % n;
            }
        }
    }

    fn clear_queue(&mut self) {
        self.queue.drain(..).for_each(|face| self.is_queued[face] = false);
    }

    fn enqueue_all(&mut self) {
        (0..self.order.len()).for_each(|position| self.enqueue(position));
    }

    fn enqueue(&mut self, position: usize) {
        let face = self.order[position].min(self.blocks.twin[self.order[position]]);
        if !std::mem::replace(&mut self.is_queued[face], true) {
            self.queue.push_back(face);
        }
    }
}
