//! Randomised farthest insertion (RFI), the start tour of the three baselines and of `best`.

use rand::{RngExt, seq::SliceRandom};

use crate::{
    choice,
    problems::vrpsd::{Vrpsd, instance::DEPOT, objective::Search},
};

choice! {
    /// Which node a start tour takes in next.
    pub enum Order {
        /// The one farthest from the cycle: only the first node is random.
        Farthest = "farthest",
        /// A random one.
        Random = "random",
    }
}

/// Grows a cycle from a random node, putting each next node in its cheapest place, and drives it in
/// a random direction. It is charged n^2 ticks.
pub fn start_tour(problem: &Vrpsd, order: Order, search: &mut Search) -> Vec<usize> {
    let n = problem.customers();
    let mut remaining: Vec<usize> = (0..=n).collect();
    let mut cycle = vec![remaining.remove(search.rng().random_range(0..=n))];
    if order == Order::Random {
        remaining.shuffle(search.rng());
    }
    let mut distance_to_cycle = problem.distances_from(cycle[0]).to_vec();
    while !remaining.is_empty() {
        let next = match order {
            Order::Farthest => argmin(remaining.iter().map(|&u| -distance_to_cycle[u])),
            Order::Random => remaining.len() - 1,
        };
        let node = remaining.remove(next);
        let (to_node, from_node) = (problem.distances_to(node), problem.distances_from(node));
        let legs = cycle.iter().zip(cycle.iter().cycle().skip(1));
        let place = argmin(legs.map(|(&v, &u)| to_node[v] + from_node[u] - problem.distance(v, u)));
        cycle.insert(place + 1, node);
        distance_to_cycle.iter_mut().zip(from_node).for_each(|(known, &new)| *known = known.min(new));
    }
    search.charge_ticks((n * n) as u64);

    let depot = cycle.iter().position(|&node| node == DEPOT).expect("the cycle holds every node");
    cycle.rotate_left(depot);
    cycle.push(DEPOT);
    if search.rng().random() {
        cycle.reverse();
    }
    cycle
}

/// The first, on a tie.
fn argmin(values: impl Iterator<Item = f64>) -> usize {
    values.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(position, _)| position)
}
