//! Lower bounds from the minimum-demand relaxation, which make most stages unnecessary.
//!
//! [`lower_bound_exceeds`] bounds the cost of a tour, by forward dynamic programming over (load, cost)
//! labels. [`Insertion`] bounds the insertion term of equation 4.

use crate::problems::vrpsd::{
    Vrpsd,
    instance::DEPOT,
    objective::{Recursion, fast_min},
};

/// Whether more load never raises the expected cost. This holds if every triangle with the depot obeys
/// the triangle inequality, which rounded distances may break.
pub fn cost_is_monotone_in_load(problem: &Vrpsd) -> bool {
    let (d, slack) = (|v, u| problem.distance(v, u), problem.tolerance / problem.customers() as f64);
    let nodes = || 0..=problem.customers();
    nodes().all(|v| {
        nodes().all(|u| {
            d(DEPOT, u) <= d(DEPOT, v) + d(v, u) + slack && d(v, u) <= problem.via_depot(v, u) + slack
        })
    })
}

/// Whether a lower bound on the cost of `stops` is above `cutoff`. `labels` is working space.
pub fn lower_bound_exceeds(
    problem: &Vrpsd,
    stops: &[usize],
    cutoff: f64,
    labels: &mut Vec<(usize, f64)>,
) -> bool {
    let legs = || stops.windows(2).map(|leg| (leg[0], leg[1]));
    let shortest = |(v, u)| fast_min(problem.distance(v, u), problem.via_depot(v, u));
    let (mut cheapest, mut ahead) = (0.0, legs().map(shortest).sum::<f64>());
    labels.clear();
    for (v, u) in legs() {
        if cheapest + ahead > cutoff {
            return true;
        }
        let (drive, refilled) = (problem.distance(v, u), cheapest + problem.relaxed_refill_cost(v, u));
        labels.retain_mut(|(_, cost)| {
            *cost += drive;
            *cost < refilled
        });
        labels.push((problem.capacity, refilled));
        (cheapest, ahead) = (f64::INFINITY, ahead - shortest((v, u)));
        for label in labels.iter_mut() {
            *label = problem.relaxed_serve(u, *label);
            cheapest = fast_min(cheapest, label.1);
        }
    }
    cheapest > cutoff
}

/// A place in a tour: between v and u.
pub struct Gap<'a> {
    v: usize,
    u: usize,
    /// d(v,0) and d(0,u).
    to_depot: f64,
    from_depot: f64,
    /// A_u.
    next: &'a [f64],
}

impl<'a> Gap<'a> {
    pub fn new(problem: &Vrpsd, v: usize, u: usize, next: &'a [f64]) -> Self {
        let (to_depot, from_depot) = (problem.distance(v, DEPOT), problem.distance(DEPOT, u));
        Self { v, u, to_depot, from_depot, next: &next[..=problem.capacity] }
    }
}

/// The data of a string of `K` customers that its bound needs, for any place of insertion.
pub struct Insertion<'a, const K: usize> {
    to_first: &'a [f64],
    from_last: &'a [f64],
    length: f64,
    /// What a refill adds just before each customer; the first depends on the place.
    detours: [f64; K],
    failures: [f64; K],
    /// The minimum total demand of the string from each customer on.
    min_demands: [usize; K],
    /// The share of all loads that run out exactly at each customer.
    shares: [f64; K],
    per_load: f64,
}

impl<'a, const K: usize> Insertion<'a, K> {
    pub fn new(problem: &'a Vrpsd, string: &[usize]) -> Self {
        let detour = |v, u| problem.via_depot(v, u) - problem.distance(v, u);
        let least = |part: &[usize]| part.iter().map(|&u| problem.demands[u].min_amount).sum::<usize>();
        let loads = problem.capacity + 1;
        let short = |served: usize| least(&string[..served]).min(loads) as f64;
        Self {
            to_first: problem.distances_to(string[0]),
            from_last: problem.distances_from(string[K - 1]),
            length: string.windows(2).map(|leg| problem.distance(leg[0], leg[1])).sum(),
            detours: std::array::from_fn(|m| detour(string[m.saturating_sub(1)], string[m])),
            failures: std::array::from_fn(|m| problem.failure(string[m])),
            min_demands: std::array::from_fn(|m| least(&string[m..])),
            shares: std::array::from_fn(|m| (short(m + 1) - short(m)) / loads as f64),
            per_load: 1.0 / loads as f64,
        }
    }

    /// A lower bound on the mean of f''_v, with the string in `gap`. If a quick bound already reaches
    /// `enough`, that one is returned. It needs [`cost_is_monotone_in_load`].
    #[inline(always)]
    pub fn mean_lower_bound(&self, gap: &Gap, enough: f64, recursion: &Recursion) -> f64 {
        let (next, capacity) = (gap.next, gap.next.len() - 1);
        let (entering, leaving) = (self.to_first[gap.v], self.from_last[gap.u]);
        let path = entering + self.length + leaving;
        let first_detour = gap.to_depot + self.to_first[DEPOT] - entering;
        let last_detour = self.from_last[DEPOT] + gap.from_depot - leaving;

        // The cost, on top of the path, of refilling just before each customer or of failing there.
        let (mut refills, mut failures) = ([0.0; K], [0.0; K]);
        let mut full = next[capacity];
        let mut any_refill = last_detour + full;
        for m in (0..K).rev() {
            failures[m] = self.failures[m] + full;
            let left = capacity.checked_sub(self.min_demands[m]);
            full = left.map_or(any_refill, |left| fast_min(next[left], any_refill));
            refills[m] = full + if m == 0 { first_detour } else { self.detours[m] };
            any_refill = fast_min(any_refill, refills[m]);
        }

        // A vehicle whose load runs out at a customer must refill before it, or fail there.
        let (mut mean, mut refill_by_then) = (path, f64::INFINITY);
        for m in 0..K {
            refill_by_then = fast_min(refill_by_then, refills[m]);
            mean += self.shares[m] * fast_min(refill_by_then, failures[m]);
        }
        let sufficient_loads = &next[..(capacity + 1).saturating_sub(self.min_demands[0])];
        let rough = mean + sufficient_loads.len() as f64 * self.per_load * full;
        if rough >= enough {
            rough
        } else {
            mean + recursion.capped_sum(sufficient_loads, any_refill) * self.per_load
        }
    }
}
