//! orOptTSP: best-improvement descent by or-opt moves, on the plain tour length (equation 5).
//!
//! For the string of k customers after position i, moved to after position j:
//!
//! ```text
//! delta = d(i, i+k+1) + d(j, i+1) + d(i+k, j+1) - d(i, i+1) - d(i+k, i+k+1) - d(j, j+1)
//! ```

use std::rc::Rc;

use super::{
    memo::Memo,
    moves::{self, LENGTHS, Move},
};
use crate::problems::vrpsd::{
    Vrpsd,
    objective::{Search, fast_min},
};

pub struct OrOptTsp<'a> {
    problem: &'a Vrpsd,
    backward: bool,
    /// The result of the descent from each start tour.
    local_optima: Memo<Rc<[usize]>>,
}

/// From one stop to the next, and how far that is.
type Leg = (usize, usize, f64);

impl<'a> OrOptTsp<'a> {
    pub fn new(problem: &'a Vrpsd, backward: bool) -> Self {
        Self { problem, backward, local_optima: Memo::new() }
    }

    pub fn shorten(&mut self, stops: &mut [usize], search: &mut Search) {
        let end = self
            .local_optima
            .get_or_compute(stops, search, |search| descend(self.problem, stops, self.backward, search));
        stops.copy_from_slice(&end);
    }
}

fn descend(problem: &Vrpsd, start: &[usize], backward: bool, search: &mut Search) -> Rc<[usize]> {
    let leg = |pair: &[usize]| (pair[0], pair[1], problem.distance(pair[0], pair[1]));
    let (mut stops, mut legs): (_, Vec<Leg>) = (start.to_vec(), start.windows(2).map(leg).collect());
    for k in LENGTHS {
        while !search.is_over()
            && let Some(best) = best_move(problem, &legs, k, backward, search)
        {
            best.apply(&mut stops);
            legs.iter_mut().zip(stops.windows(2)).for_each(|(old, pair)| *old = leg(pair));
        }
    }
    stops.into()
}

fn best_move(problem: &Vrpsd, legs: &[Leg], k: usize, backward: bool, search: &mut Search) -> Option<Move> {
    let n = problem.customers();
    let insertion = |i: usize| {
        let (to_first, from_last) = (problem.distances_to(legs[i].1), problem.distances_from(legs[i + k].0));
        move |&(v, u, length): &Leg| to_first[v] + from_last[u] - length
    };
    // The place is sought only for the best string, which keeps branches out of the inner loop.
    let (mut best, mut least) = (None, -problem.tolerance);
    for i in moves::origins(n, k, backward) {
        let removal = problem.distance(legs[i].0, legs[i + k].1) - legs[i].2 - legs[i + k].2;
        let [before, after] = moves::destinations(n, i, k, backward);
        search.charge_ticks((before.len() + after.len()) as u64);
        let (added, mut cheapest) = (insertion(i), f64::INFINITY);
        for leg in &legs[before] {
            cheapest = fast_min(cheapest, added(leg));
        }
        for leg in &legs[after] {
            cheapest = fast_min(cheapest, added(leg));
        }
        if removal + cheapest < least {
            (best, least) = (Some((i, cheapest)), removal + cheapest);
        }
    }
    let (i, cheapest) = best?;
    let mut places = moves::destinations(n, i, k, backward).into_iter().flatten();
    let added = insertion(i);
    places.find(|&j| added(&legs[j]) == cheapest).map(|j| Move { i, j, k })
}
