//! A short TSP tour, which ignores the demands, by simulated annealing with 2-opt and relocate moves.
//!
//! When a failure has no extra cost, a vehicle far from the depot does best to drive until it is empty.
//! Every load is then used in full, and only the length of the tour is left to minimise.

use rand::RngExt;

use super::cooling::Cooling;
use crate::problems::vrpsd::{Vrpsd, objective::Search};

/// The charge for one move, which takes far longer to draw than equation 5 takes to compute.
const TICKS_PER_MOVE: u64 = 100;
const CANDIDATES: usize = 8;

pub fn shorten(
    problem: &Vrpsd,
    neighbours: &[Vec<usize>],
    t: &mut [usize],
    cooling: Cooling,
    search: &mut Search,
) {
    let (n, d) = (problem.customers(), |v, u| problem.distance(v, u));
    let spacing = (1..=n).filter_map(|v| Some(d(v, *neighbours[v].get(1)?))).sum::<f64>() / n as f64;
    // Few moves for each customer can only repair the tour, not rebuild it.
    let effort = cooling.expected_ticks(search) / (TICKS_PER_MOVE * 1000 * n as u64) as f64;
    let mut cooling = cooling.with_temperatures(0.7 * spacing * effort.min(1.0).sqrt(), 10.0);
    let mut positions = vec![0; n + 1];
    (1..=n).for_each(|p| positions[t[p]] = p);
    while let Some(max_delta) = cooling.max_delta(search) {
        search.charge_ticks(TICKS_PER_MOVE);
        let rng = search.rng();
        let here = rng.random_range(1..=n);
        let Some(&nearby) = neighbours[t[here]].get(rng.random_range(0..CANDIDATES)) else { continue };
        // Both moves break the arc after position j, which is one of the nearby customer's two.
        let side = usize::from(rng.random::<bool>());
        let j = positions[nearby] - side;
        let changed = if problem.is_symmetric() && rng.random() {
            let (a, b) = (j.min(here - side), j.max(here - side));
            if d(t[a], t[b]) + d(t[a + 1], t[b + 1]) - d(t[a], t[a + 1]) - d(t[b], t[b + 1]) >= max_delta {
                continue;
            }
            t[a + 1..=b].reverse();
            a + 1..=b
        } else {
            let added = |v, u| d(v, t[here]) + d(t[here], u) - d(v, u);
            if j == here
                || j + 1 == here
                || added(t[j], t[j + 1]) - added(t[here - 1], t[here + 1]) >= max_delta
            {
                continue;
            }
            let shifted = here.min(j + 1)..=here.max(j);
            if here < j {
                t[shifted.clone()].rotate_left(1)
            } else {
                t[shifted.clone()].rotate_right(1)
            }
            shifted
        };
        search.charge_ticks(changed.clone().count() as u64);
        changed.for_each(|p| positions[t[p]] = p);
    }
}
