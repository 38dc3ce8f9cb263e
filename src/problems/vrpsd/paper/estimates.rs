//! Equation 4: the estimated change in cost of an or-opt move, and moves in the order of it.
//!
//! ```text
//! delta = mean_q[ f''_j(q) - f_j(q) ] + mean_q[ f'_i(q) - f_i(q) ]
//! ```
//!
//! f'_i skips the string and f''_j passes through it; both start from the tour's stored tables. The
//! paper prints a minus between the two terms, which would count the removal's saving as a cost.

use std::{cmp::Ordering, collections::BinaryHeap};

use super::{
    bounds::{self, Gap, Insertion},
    moves::{self, Move},
    route::Route,
};
use crate::problems::vrpsd::objective::{Arrival, Search};

/// Yields a tour's moves in ascending order of their estimates, by lazy evaluation. A move is queued with
/// a lower bound, and its estimate is computed only when that bound is the least in the queue.
pub struct Estimates {
    backward: bool,
    has_bounds: bool,
    queue: BinaryHeap<Entry>,
    /// Only moves with an estimate below this are yielded.
    cutoff: f64,
    /// mean f_p, by position.
    means: Vec<f64>,
    /// mean f'_i - mean f_i, by i.
    removals: Vec<f64>,
    buffers: [Arrival; 2],
}

struct Entry {
    value: f64,
    is_bound: bool,
    candidate: Move,
}

impl Estimates {
    pub fn new(route: &Route, backward: bool) -> Self {
        Self {
            backward,
            has_bounds: bounds::cost_is_monotone_in_load(route.recursion.problem),
            queue: BinaryHeap::new(),
            cutoff: 0.0,
            means: Vec::new(),
            removals: Vec::new(),
            buffers: [route.recursion.terminal_table(), route.recursion.terminal_table()],
        }
    }

    /// Queues those moves of `k` customers that `admit` lets in and that are estimated below
    /// `cutoff`. Each removal is charged one stage, and each insertion k + 1.
    pub fn scan(
        &mut self,
        route: &Route,
        k: usize,
        cutoff: f64,
        search: &mut Search,
        admit: impl FnMut(Move, &mut Search) -> bool,
    ) {
        self.cutoff = cutoff;
        self.means.clear();
        self.means.extend((1..route.stops.len()).map(|next| mean_leaving(route, next - 1, next)));
        match k {
            1 => self.queue_moves::<1>(route, search, admit),
            2 => self.queue_moves::<2>(route, search, admit),
            _ => self.queue_moves::<3>(route, search, admit),
        }
    }

    fn queue_moves<const K: usize>(
        &mut self,
        route: &Route,
        search: &mut Search,
        mut admit: impl FnMut(Move, &mut Search) -> bool,
    ) {
        let (problem, stops) = (route.recursion.problem, &route.stops);
        let n = problem.customers();
        let slack = 100.0 * problem.tolerance + f64::MIN_POSITIVE;
        let gap = |j: usize| Gap::new(problem, stops[j], stops[j + 1], &route.tables[j + 1]);
        let (gaps, mut places): (Vec<Gap>, _) = ((0..=n).map(gap).collect(), vec![0; n + 1]);
        let mut entries = std::mem::take(&mut self.queue).into_vec();
        entries.clear();
        self.removals.clear();
        for i in moves::origins(n, K, self.backward) {
            let removal = mean_leaving(route, i, i + K + 1) - self.means[i];
            self.removals.push(removal);
            // The places are listed first, because a branch on a random `admit` would often be mispredicted.
            let mut count = 0;
            let [before, after] = moves::destinations(n, i, K, self.backward);
            for j in before.chain(after) {
                places[count] = j;
                count += usize::from(admit(Move { i, j, k: K }, search));
            }
            search.charge_stages(1 + count * (K + 1));

            let string = Insertion::<K>::new(problem, &stops[i + 1..=i + K]);
            for &j in &places[..count] {
                let rest = removal - self.means[j] - slack;
                let value = match self.has_bounds {
                    true => rest + string.mean_lower_bound(&gaps[j], self.cutoff - rest, &route.recursion),
                    false => f64::NEG_INFINITY,
                };
                if value < self.cutoff {
                    entries.push(Entry { value, is_bound: true, candidate: Move { i, j, k: K } });
                }
            }
            if search.is_over() {
                entries.clear();
                break;
            }
        }
        self.queue = entries.into();
    }

    /// The next move with its estimate. Equal estimates come in the order of (i, j).
    pub fn next(&mut self, route: &mut Route, search: &Search) -> Option<(Move, f64)> {
        for popped in 1usize.. {
            let Entry { value, is_bound, candidate } = self.queue.pop()?;
            if !is_bound {
                return Some((candidate, value));
            }
            let value =
                self.removals[candidate.i] + (self.mean_through(route, candidate) - self.means[candidate.j]);
            if value < self.cutoff {
                self.queue.push(Entry { value, is_bound: false, candidate });
            }
            if popped % 256 == 0 && search.run.out_of_time() {
                break;
            }
        }
        None
    }

    /// mean f''_j.
    fn mean_through(&mut self, route: &mut Route, candidate: Move) -> f64 {
        let [mut table, mut next] = self.buffers.each_mut();
        let mut u = route.stops[candidate.j + 1];
        for (done, &v) in candidate.string(&route.stops).iter().rev().enumerate() {
            route.recursion.stage(v, u, if done == 0 { &route.tables[candidate.j + 1] } else { next }, table);
            (u, next, table) = (v, table, next);
        }
        route.recursion.mean_leaving(route.stops[candidate.j], u, next)
    }
}

/// The mean cost of leaving position `from` for the stored table of position `to`.
fn mean_leaving(route: &Route, from: usize, to: usize) -> f64 {
    route.recursion.mean_leaving(route.stops[from], route.stops[to], &route.tables[to])
}

/// Reversed, so that the heap yields the least first.
impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_value = other.value.partial_cmp(&self.value).unwrap_or(Ordering::Equal);
        by_value.then_with(|| other.candidate.cmp(&self.candidate))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Entry {}
