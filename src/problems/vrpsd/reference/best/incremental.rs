//! Incremental evaluation: a tour with its tables and load distributions, which evaluates a move locally.
//!
//! Each customer v stores the relative table R_v(q) = A_v(q) - A_u(Q), where u is its successor. Then
//!
//! ```text
//! cost = d(0,first) + sum_v R_v(Q)
//! ```
//!
//! A move changes the relative tables before it and the load distributions after it. Both changes die out
//! within a few trips, and are propagated only until they fall below a tolerance. So the number of stages
//! for a move does not grow with the length of the tour.

use std::ops::Range;

use crate::problems::vrpsd::{
    Vrpsd,
    instance::{DEPOT, tour_of},
    objective::{Arrival, Loads, Recursion, Search, fast_min},
};

/// A change in a probability below this is not propagated.
const PROBABILITY_TOLERANCE: f64 = 1e-3;

/// Puts `customers` in the place of the stops at `positions`.
#[derive(Default)]
pub struct Splice {
    pub positions: Range<usize>,
    pub customers: Vec<usize>,
}

pub struct IncrementalTour<'a> {
    recursion: Recursion<'a>,
    pub stops: Vec<usize>,
    /// Exact, except for the changes that were not propagated.
    pub cost: f64,
    /// By node.
    nodes: Vec<Node>,
    /// A change in a table below this is not propagated.
    table_tolerance: f64,
    trial: Vec<usize>,
    /// The tables that the trial has recomputed, by node, and those nodes.
    trial_tables: Vec<Arrival>,
    recomputed: Vec<usize>,
    buffers: [Arrival; 2],
    spare_loads: Loads,
}

#[derive(Clone)]
struct Node {
    position: usize,
    successor: usize,
    table: Arrival,
    threshold: usize,
    /// After the visit.
    loads: Loads,
    /// The predecessor and its threshold, when `loads` was computed.
    reached_from: (usize, usize),
    /// Whether the probability of a failure here or of a refill after the visit is above one half.
    ends_trip: bool,
    failure_probability: f64,
}

impl<'a> IncrementalTour<'a> {
    pub fn new(problem: &'a Vrpsd, stops: &[usize], table_tolerance: f64, search: &mut Search) -> Self {
        let recursion = Recursion::new(problem);
        let blank = Node {
            position: 0,
            successor: usize::MAX,
            table: recursion.terminal_table(),
            threshold: 0,
            loads: Loads::full(problem),
            reached_from: (usize::MAX, 0),
            ends_trip: true,
            failure_probability: 0.0,
        };
        let mut tour = Self {
            stops: vec![DEPOT; stops.len()],
            cost: 0.0,
            nodes: vec![blank; stops.len() - 1],
            table_tolerance,
            trial: Vec::new(),
            trial_tables: vec![recursion.terminal_table(); stops.len() - 1],
            recomputed: Vec::new(),
            buffers: [recursion.terminal_table(), recursion.terminal_table()],
            spare_loads: Loads::default(),
            recursion,
        };
        let everything = Splice { positions: 1..stops.len() - 1, customers: tour_of(stops).to_vec() };
        tour.apply_if_below(&[everything], f64::INFINITY, search);
        tour
    }

    pub fn position(&self, customer: usize) -> usize {
        self.nodes[customer].position
    }

    /// Whether a trip usually ends after the stop at `position`.
    pub fn ends_trip(&self, position: usize) -> bool {
        self.nodes[self.stops[position]].ends_trip
    }

    /// An upper bound on the delta of `splice` alone: its delta if the restocking policy before it stayed
    /// the same. It takes a stage for each customer that it puts in.
    pub fn estimate(&mut self, splice: &Splice, search: &mut Search) -> f64 {
        let (problem, Range { start, end }) = (self.recursion.problem, splice.positions.clone());
        let from = self.stops[start - 1];
        let leaving = |u: usize, table: &[f64]| {
            let (drive, refill) =
                (problem.distance(from, u) - table[problem.capacity], problem.via_depot(from, u));
            let loads = self.nodes[from].loads.0.iter();
            loads.map(|&(load, mass)| mass * fast_min(drive + table[load], refill)).sum::<f64>()
        };
        let taken_out = self.stops[start..end].iter().map(|&u| self.nodes[u].table[problem.capacity]);
        let old = leaving(self.stops[start], &self.nodes[self.stops[start]].table) + taken_out.sum::<f64>();

        let (mut u, mut new) = (self.stops[end], 0.0);
        let [mut table, mut next] = self.buffers.each_mut();
        for (done, &v) in splice.customers.iter().rev().enumerate() {
            self.recursion.relative_stage(v, u, if done == 0 { &self.nodes[u].table } else { next }, table);
            new += table[problem.capacity];
            (u, next, table) = (v, table, next);
        }
        search.charge_stages(splice.customers.len());
        search.charge_ticks(2 * self.nodes[from].loads.0.len() as u64);
        new + leaving(u, if splice.customers.is_empty() { &self.nodes[u].table } else { next }) - old
    }

    /// Applies `splices`, which are in tour order and disjoint, if that adds less than `max_delta` to the
    /// cost.
    pub fn apply_if_below(&mut self, splices: &[Splice], max_delta: f64, search: &mut Search) -> bool {
        self.trial.clone_from(&self.stops);
        for splice in splices.iter().rev() {
            self.trial.splice(splice.positions.clone(), splice.customers.iter().copied());
        }
        let changed = splices[0].positions.start..splices[splices.len() - 1].positions.end;
        let delta = self.delta(changed.clone(), max_delta, search);
        if delta >= max_delta {
            return false;
        }
        std::mem::swap(&mut self.stops, &mut self.trial);
        for position in changed.start - 1..changed.end {
            let node = &mut self.nodes[self.stops[position]];
            (node.position, node.successor) = (position, self.stops[position + 1]);
        }
        for &v in &self.recomputed {
            std::mem::swap(&mut self.nodes[v].table, &mut self.trial_tables[v]);
            let u = self.nodes[v].successor;
            self.nodes[v].threshold = self.recursion.threshold(v, u, &self.nodes[u].table);
        }
        self.cost += delta;
        self.update_loads(changed.end, search);
        true
    }

    /// What the trial adds to the cost, or infinity once that is sure to reach `max_delta`.
    fn delta(&mut self, changed: Range<usize>, max_delta: f64, search: &mut Search) -> f64 {
        let (problem, capacity) = (self.recursion.problem, self.recursion.problem.capacity);
        let mut delta = problem.distance(DEPOT, self.trial[1]) - problem.distance(DEPOT, self.stops[1]);
        let mut propagates = false;
        self.recomputed.clear();
        search.charge_ticks(changed.len() as u64);
        for position in (1..changed.end).rev() {
            let (v, u) = (self.trial[position], self.trial[position + 1]);
            if !propagates && self.nodes[v].successor == u {
                if position < changed.start {
                    break;
                }
                continue;
            }
            let [table, next] = self.trial_tables.get_disjoint_mut([v, u]).expect("no stop follows itself");
            let next = if self.recomputed.last() == Some(&u) { next } else { &self.nodes[u].table };
            self.recursion.relative_stage(v, u, next, table);
            search.charge_stages(1);
            self.recomputed.push(v);

            let (least, most) = self.recursion.difference_range(table, &self.nodes[v].table);
            if position < changed.start && delta + least >= max_delta {
                return f64::INFINITY;
            }
            delta += table[capacity] - self.nodes[v].table[capacity];
            propagates = most - least > self.table_tolerance;
        }
        delta
    }

    /// Recomputes the load distributions from the first customer whose table has changed, until they stop
    /// changing after `end`.
    fn update_loads(&mut self, end: usize, search: &mut Search) {
        let start = self.recomputed.last().map_or(1, |&v| self.nodes[v].position);
        let mut propagates = false;
        for position in start..self.stops.len() - 1 {
            let [before, node] = self
                .nodes
                .get_disjoint_mut([self.stops[position - 1], self.stops[position]])
                .expect("no stop follows itself");
            let reached_from = (self.stops[position - 1], before.threshold);
            if propagates || node.reached_from != reached_from {
                let (customer, loads) = (self.stops[position], &mut self.spare_loads);
                node.failure_probability = before.loads.serve(
                    self.recursion.problem,
                    before.threshold,
                    customer,
                    &mut self.buffers[0],
                    loads,
                );
                search.charge_stages(1);
                loads.prune_below(PROBABILITY_TOLERANCE / (10 * loads.0.len()) as f64);
                propagates = !loads.is_close_to(&node.loads, PROBABILITY_TOLERANCE);
                std::mem::swap(&mut node.loads, loads);
                node.reached_from = reached_from;
            } else if position > end {
                break;
            }
            node.ends_trip = node.failure_probability + node.loads.below(node.threshold) > 0.5;
        }
    }
}
