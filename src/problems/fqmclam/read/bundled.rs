//! The paper's two problems, under each reading of their data.

use super::fuzzy;
use crate::{
    Basis, Known, Provenance, Result, Source,
    formats::places::Places,
    problems::fqmclam::{Fqmclam, QueueBound, Settings},
};

/// Optima without and with self-service. `exact` proves each one, and the tests check that it does.
const OPTIMA: [(&str, [f64; 2]); 4] = [
    ("p1_printed", [36734.7448, 36688.0221]),
    ("p1_recovered", [37518.6715, 37518.6715]),
    ("p2_printed", [102228.0, 101989.7717]),
    ("p2_upper", [103339.7135, 103111.9202]),
];

pub fn named(name: &str, data: &Source, settings: &Settings) -> Option<Result<Fqmclam>> {
    use QueueBound::{Equation10, Upper};
    let (tables, reading, width) = match name {
        "p1_printed" => ("p1", Equation10, 4),
        "p1_recovered" => ("p1", Upper, 4),
        "p2_printed" => ("p2", Equation10, 5),
        "p2_upper" => ("p2", Upper, 5),
        _ => ("p2", Equation10, name.strip_prefix("p2_width_")?.parse().ok().filter(|&width| width > 0)?),
    };
    let settings = Settings { queue_bound: settings.queue_bound.or(Some(reading)), ..settings.clone() };
    Some(fuzzy::read(&data.join(tables), &settings).and_then(|mut raw| {
        if name == "p1_recovered" {
            raw.population[15] = 770.0;
        }
        if name.starts_with("p2_width_") {
            let grid = (0..raw.population.len()).map(|node| ((node % width) as f64, (node / width) as f64));
            raw.places = Some(Places { points: grid.collect(), is_geographic: false });
        }
        let optima = OPTIMA.iter().find(|(known, _)| *known == name && settings.queue_bound == Some(reading));
        Ok(Fqmclam {
            known: optima.map(|(_, optima)| Known::optimum(optima[usize::from(settings.self_service)])),
            provenance: provenance(name, width),
            ..raw.build(&settings)?
        })
    }))
}

fn provenance(name: &str, width: usize) -> Provenance {
    match name {
        "p1_printed" => Provenance::new(
            Basis::Recovered,
            "The paper prints no distances; a 4 x 4 unit grid gives the printed coverage of Lingo's service 1.",
        ),
        "p1_recovered" => Provenance::new(
            Basis::Fitted,
            "Node 16's population (770 for the printed 570) and the queue bound b_o are chosen to match Table 3.",
        ),
        _ => Provenance::new(
            Basis::StandIn,
            format!("The paper prints no distances; the nodes stand on a unit grid of ours, {width} wide."),
        ),
    }
}
