//! Seeded random instances of any size, with services like those of the paper's problem 2.

use rand::RngExt;

use super::{
    Fqmclam, QueueBound, Settings,
    instance::{InstanceData, ServiceData, queue::FuzzyQueue},
};
use crate::{Ids, Result, formats::places::Places, random::seeded};

/// One of Table 4's services.
struct Template {
    servers_for_25_nodes: usize,
    mu_m: f64,
    alpha: f64,
    b_m: f64,
    /// The least and the greatest.
    rates: (u32, u32),
}

const SERVICES: [Template; 3] = [
    Template { servers_for_25_nodes: 8, mu_m: 40.0, alpha: 0.05, b_m: 5.0, rates: (3, 12) },
    Template { servers_for_25_nodes: 5, mu_m: 22.0, alpha: 0.1, b_m: 2.0, rates: (2, 8) },
    Template { servers_for_25_nodes: 7, mu_m: 20.0, alpha: 0.1, b_m: 3.0, rates: (3, 7) },
];

pub(super) fn named(name: &str, settings: &Settings) -> Option<Result<Fqmclam>> {
    let (family, numbers) = name.split_once('-')?;
    let reaches = match family {
        "random" => [(1.1, 2.24), (4.4, 6.5), (3.0, 6.0)],
        "local" => [(1.1, 2.24), (0.8, 1.8), (1.0, 2.0)],
        _ => return None,
    };
    let (nodes, seed) = numbers.split_once('-')?;
    Some(generate(nodes.parse().ok()?, seed.parse().ok()?, reaches, settings))
}

fn generate(nodes: usize, seed: u64, reaches: [(f64, f64); 3], settings: &Settings) -> Result<Fqmclam> {
    settings.refuse_crisp()?;
    InstanceData::check_size(nodes, SERVICES.len())?;
    let mut rng = seeded(&seed.to_le_bytes());
    let side = (nodes as f64).sqrt();
    let mut coordinate = || (100.0 * side * rng.random::<f64>()).round() / 100.0;
    let points = (0..nodes).map(|_| (coordinate(), coordinate())).collect();
    let mut draw = |(least, most): (u32, u32)| -> Vec<f64> {
        (0..nodes).map(|_| rng.random_range(least..=most).into()).collect()
    };
    let population = draw((500, 1000));
    let reading = settings.queue_bound.unwrap_or(QueueBound::Equation10);
    let services = (1..).zip(SERVICES).zip(reaches).map(|((id, template), (s, u))| {
        let Template { servers_for_25_nodes: servers, mu_m, alpha, b_m, rates } = template;
        let queue = FuzzyQueue { mu_m, alpha, b_m, b_o: b_m + 1.0, reading };
        ServiceData {
            id: id.into(),
            servers: (servers * nodes).div_ceil(25),
            rates: draw(rates),
            capacity: queue.capacity(),
            queue: Some(queue),
            s,
            u,
        }
    });
    let (ids, services) = (Ids::numbered(1, nodes), services.collect());
    let places = Some(Places { points, is_geographic: false });
    InstanceData { ids, population, places, distances: None, services }.build(settings)
}
