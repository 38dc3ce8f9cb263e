//! Completion bounds for the backward labels, from forward labelling on the minimum-demand relaxation.
//!
//! A forward label (load, cost) belongs to a path that serves a set S of customers and then arrives at u.
//! Dynamic programming over the sets keeps the Pareto front of the labels for each (S, u). A real vehicle
//! arrives with no more load than the relaxed one, so a tour that goes on with the table A_u costs at least
//!
//! ```text
//! min over the labels of (S, u) of [ cost + min_{q <= load} A_u(q) ]
//! ```

use super::{Set, members, singleton};
use crate::problems::vrpsd::{
    Vrpsd,
    instance::DEPOT,
    objective::{Search, fast_min},
};

pub struct CompletionBounds {
    customers: usize,
    /// Where each front starts in `labels`, by set and next customer, and then where the last ends.
    starts: Vec<usize>,
    /// The (load, cost) labels of each front, by falling load and falling cost.
    labels: Vec<(usize, f64)>,
}

/// A front keeps no more labels than this, which bounds the memory.
const MAX_FRONT_SIZE: usize = 24;

impl CompletionBounds {
    /// `None` if time runs out.
    pub fn new(problem: &Vrpsd, search: &mut Search) -> Option<Self> {
        let n = problem.customers();
        let all_customers = singleton(n + 1) - 1;
        let mut bounds = Self { customers: n, starts: vec![0], labels: Vec::new() };
        let mut leaving = vec![(DEPOT, problem.capacity, 0.0)];
        let mut cheapest = vec![(DEPOT, 0.0)];
        for set in 0..all_customers {
            for v in members(set) {
                let arriving = bounds.front(set ^ singleton(v), v).iter();
                let served = arriving.map(|&label| problem.relaxed_serve(v, label));
                let start = leaving.len();
                leaving.extend(served.map(|(load, cost)| (v, load, cost)));
                cheapest.push((
                    v,
                    leaving[start..].iter().fold(f64::INFINITY, |least, label| fast_min(least, label.2)),
                ));
            }
            leaving.sort_unstable_by_key(|&(v, load, _)| std::cmp::Reverse((load, v)));
            for u in 1..=n {
                if set & singleton(u) == 0 {
                    let refilled = cheapest.iter().map(|&(v, cost)| cost + problem.relaxed_refill_cost(v, u));
                    let to_u = problem.distances_to(u);
                    let driven = leaving.iter().map(|&(v, load, cost)| (load, cost + to_u[v]));
                    bounds.add_front((problem.capacity, refilled.fold(f64::INFINITY, fast_min)), driven);
                    search.charge_ticks(leaving.len() as u64);
                }
                bounds.starts.push(bounds.labels.len());
            }
            leaving.clear();
            cheapest.clear();
            if search.is_over() {
                return None;
            }
        }
        Some(bounds)
    }

    /// A lower bound on every tour that serves `before` and then reaches `u`, whose table is `table`.
    pub fn lower_bound(&self, before: Set, u: usize, table: &[f64]) -> f64 {
        // A real vehicle arrives with no more than the label's load.
        let (mut least, mut least_onward, mut seen) = (f64::INFINITY, f64::INFINITY, 0);
        for &(load, cost) in self.front(before, u).iter().rev() {
            least_onward = table[seen..=load].iter().copied().fold(least_onward, fast_min);
            seen = load + 1;
            least = fast_min(least, cost + least_onward);
        }
        least
    }

    fn front(&self, set: Set, u: usize) -> &[(usize, f64)] {
        let index = set * self.customers + u - 1;
        &self.labels[self.starts[index]..self.starts[index + 1]]
    }

    /// Keeps the labels that are cheaper than all with more load. `rest` is sorted by falling load.
    fn add_front(&mut self, full: (usize, f64), rest: impl Iterator<Item = (usize, f64)>) {
        let (start, mut last) = (self.labels.len(), full);
        for (load, cost) in rest {
            if cost >= last.1 {
                continue;
            }
            // A full front merges labels into one with the larger load and the lower cost, which is still
            // a bound.
            if load < last.0 && self.labels.len() - start + 1 < MAX_FRONT_SIZE {
                self.labels.push(last);
                last.0 = load;
            }
            last.1 = cost;
        }
        self.labels.push(last);
    }
}
