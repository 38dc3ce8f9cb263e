//! Seeded instances in the style of the paper's two, at any size.

use rand::{RngExt, SeedableRng};

use super::{
    Law, Settings, Vrpsd,
    instance::{Demand, Nodes, check_size},
    read,
};
use crate::{Basis, Error, Ids, Provenance, Result, Rng, formats::tsplib::Distances};

const DEPOT_POINT: (f64, f64) = (1.0, 1.0);
const SIDE: f64 = 99.0;
const CLUSTER_DEVIATION: f64 = 15.0;
const CUSTOMERS_PER_LOAD: usize = 4;

/// `uniform-N-SEED` or `clustered-N-SEED`; `None` for any other name.
pub(super) fn named(name: &str, settings: &Settings) -> Option<Result<Vrpsd>> {
    let (layout, numbers) = name.split_once('-')?;
    let is_clustered = match layout {
        "uniform" => false,
        "clustered" => true,
        _ => return None,
    };
    let (customers, seed) = numbers.split_once('-')?;
    Some(generate(is_clustered, customers.parse().ok()?, seed.parse().ok()?, settings))
}

fn generate(is_clustered: bool, customers: usize, seed: u64, settings: &Settings) -> Result<Vrpsd> {
    check_size(customers, settings.capacity.unwrap_or(1))?;
    let rng = &mut Rng::seed_from_u64(seed);
    let centres = [uniform_point(rng), uniform_point(rng)];
    let mut points = vec![DEPOT_POINT];
    let mut orders = Vec::new();
    for _ in 0..customers {
        let (x, y) = if is_clustered {
            normal_point(centres[rng.random_range(0..2)], rng)
        } else {
            uniform_point(rng)
        };
        points.push((x.round(), y.round()));
        let mean: usize = if rng.random() { rng.random_range(1..=49) } else { rng.random_range(50..=100) };
        orders.push((mean, if rng.random() { 1 } else { mean.min(5) }));
    }

    let total: usize = orders.iter().map(|(mean, _)| mean).sum();
    let largest = orders.iter().map(|(mean, spread)| mean + spread).max().unwrap_or(0);
    let capacity = settings.capacity.unwrap_or((CUSTOMERS_PER_LOAD * total).div_ceil(customers).max(largest));
    let mut demands = vec![Demand::uniform(0, 0)];
    for (node, (mean, spread)) in (1..).zip(orders) {
        let demand = read::demand(settings.demand.unwrap_or(Law::Uniform), mean as f64, spread, capacity);
        demands.push(demand.map_err(|message| Error::input(format!("node {node}: {message}")))?);
    }

    let distances = Distances::euclidean(&points, settings.metric);
    let nodes = Nodes { ids: Ids::numbered(0, customers + 1), points: Some(points), distances, demands };
    let mut problem = Vrpsd::new(nodes, capacity, settings);
    problem.provenance =
        Provenance::new(Basis::StandIn, "A generated instance in the style of the paper's two.");
    Ok(problem)
}

fn uniform_point(rng: &mut Rng) -> (f64, f64) {
    (SIDE * rng.random::<f64>(), SIDE * rng.random::<f64>())
}

/// A normal point around `centre`, by the Box-Muller transform.
fn normal_point(centre: (f64, f64), rng: &mut Rng) -> (f64, f64) {
    let radius = CLUSTER_DEVIATION * (-2.0 * libm::log(1.0 - rng.random::<f64>())).sqrt();
    let (sin, cos) = libm::sincos(std::f64::consts::TAU * rng.random::<f64>());
    (centre.0 + radius * cos, centre.1 + radius * sin)
}
