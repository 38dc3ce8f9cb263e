//! How cheaply a tour could begin: a bound for every set of customers and next customer.
//!
//! On the day when everyone wants the least possible, dynamic programming over sets gives the
//! trade-off between the cost of a beginning and the load with which it arrives.

use super::{Set, members, only};
use crate::problems::vrpsd::{
    Vrpsd,
    instance::DEPOT,
    objective::{Search, lesser},
};

pub struct Beginnings {
    customers: usize,
    /// Where each front starts in `states`, by set and next customer, and then where the last ends.
    starts: Vec<usize>,
    /// Each front from the largest load down, with falling costs.
    states: Vec<(usize, f64)>,
}

/// A front keeps no more states than this, which bounds the memory.
const LONGEST_FRONT: usize = 24;

impl Beginnings {
    /// `None` if time runs out.
    pub fn new(problem: &Vrpsd, search: &mut Search) -> Option<Self> {
        let n = problem.customers();
        let everyone = only(n + 1) - 1;
        let mut beginnings = Self { customers: n, starts: vec![0], states: Vec::new() };
        let mut leaving = vec![(DEPOT, problem.capacity, 0.0)];
        let mut cheapest = vec![(DEPOT, 0.0)];
        for set in 0..everyone {
            for v in members(set) {
                let arriving = beginnings.front(set ^ only(v), v).iter();
                let served = arriving.map(|&state| problem.serve_least(v, state));
                let start = leaving.len();
                leaving.extend(served.map(|(load, cost)| (v, load, cost)));
                cheapest.push((
                    v,
                    leaving[start..].iter().fold(f64::INFINITY, |least, state| lesser(least, state.2)),
                ));
            }
            leaving.sort_unstable_by_key(|&(v, load, _)| std::cmp::Reverse((load, v)));
            for u in 1..=n {
                if set & only(u) == 0 {
                    let refilled = cheapest.iter().map(|&(v, cost)| cost + problem.least_refill(v, u));
                    let to_u = problem.distances_to(u);
                    let driven = leaving.iter().map(|&(v, load, cost)| (load, cost + to_u[v]));
                    beginnings.add_front((problem.capacity, refilled.fold(f64::INFINITY, lesser)), driven);
                    search.charge_ticks(leaving.len() as u64);
                }
                beginnings.starts.push(beginnings.states.len());
            }
            leaving.clear();
            cheapest.clear();
            if search.is_over() {
                return None;
            }
        }
        Some(beginnings)
    }

    /// A cost that no tour beats if it serves `before` and then reaches `u`, whose table is `table`.
    pub fn least_cost(&self, before: Set, u: usize, table: &[f64]) -> f64 {
        // A real vehicle arrives with no more than the state's load.
        let (mut least, mut least_onward, mut seen) = (f64::INFINITY, f64::INFINITY, 0);
        for &(load, cost) in self.front(before, u).iter().rev() {
            least_onward = table[seen..=load].iter().copied().fold(least_onward, lesser);
            seen = load + 1;
            least = lesser(least, cost + least_onward);
        }
        least
    }

    fn front(&self, set: Set, u: usize) -> &[(usize, f64)] {
        let index = set * self.customers + u - 1;
        &self.states[self.starts[index]..self.starts[index + 1]]
    }

    /// Keeps the states that are cheaper than all with more load; `rest` comes by falling load.
    fn add_front(&mut self, full: (usize, f64), rest: impl Iterator<Item = (usize, f64)>) {
        let (start, mut last) = (self.states.len(), full);
        for (load, cost) in rest {
            if cost >= last.1 {
                continue;
            }
            // Crediting a state with a larger load only weakens the bound.
            if load < last.0 && self.states.len() - start + 1 < LONGEST_FRONT {
                self.states.push(last);
                last.0 = load;
            }
            last.1 = cost;
        }
        self.states.push(last);
    }
}
