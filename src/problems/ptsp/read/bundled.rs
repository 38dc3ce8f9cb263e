//! The instances that need no file: five from TSPLIB, the generator, and Figure 3's.

use crate::{
    Limits, Result, Sheet, Source,
    problems::ptsp::{Metric, Ptsp, Settings, generate},
};

pub const INSTANCES: &[(&str, &str)] = &[
    ("eil51", "51 cities from TSPLIB"),
    ("berlin52", "52 places in Berlin, from TSPLIB"),
    ("eil76", "76 cities from TSPLIB"),
    ("kroA100", "100 cities from TSPLIB"),
    ("eil101", "101 cities from TSPLIB"),
    ("portgen-N-SEED", "N uniform cities from the DIMACS TSP Challenge's generator"),
    ("octagon", "8 cities on a circle, for Figure 3"),
];

/// The optimal TSP lengths, which hold under TSPLIB's rounding only.
const TSP_OPTIMA: [(&str, f64); 5] =
    [("eil51", 426.0), ("berlin52", 7542.0), ("eil76", 538.0), ("kroA100", 21282.0), ("eil101", 629.0)];

pub fn named(name: &str, data: &Source, settings: &Settings) -> Option<Result<Ptsp>> {
    let instance = if let Some(&(name, optimum)) =
        TSP_OPTIMA.iter().find(|(own, _)| own.eq_ignore_ascii_case(name))
    {
        let known_optimum = (settings.metric != Some(Metric::Exact)).then_some(optimum);
        let settings = Settings { tsp_optimum: settings.tsp_optimum.or(known_optimum), ..settings.clone() };
        super::read(&data.join(&format!("{name}.tsp")), &settings)
    } else if name == "octagon" {
        let note = "The paper's picture of eight cities is lost; these lie on a circle.";
        super::read(&data.join("octagon.csv"), settings).map(|instance| instance.into_stand_in(note))
    } else {
        // A name with a dot or a slash, such as `portgen-50-1.tsp`, is a file.
        generate::portgen(name.strip_prefix("portgen-").filter(|rest| !rest.contains(['.', '/']))?, settings)
    };
    Some(instance.and_then(|instance| with_best_known(instance, name, data, settings)))
}

fn with_best_known(mut instance: Ptsp, name: &str, data: &Source, settings: &Settings) -> Result<Ptsp> {
    if settings.metric == Some(Metric::Exact) {
        return Ok(instance);
    }
    let sheet = Sheet::parse(&data.join("best_known.csv").read()?, &["instance", "p", "expected_length"])?;
    for row in sheet.rows().filter(|row| row.text("instance").eq_ignore_ascii_case(name)) {
        if Some(row.number("p", Limits::ANY)?) == instance.common_probability {
            instance.best_known = Some(row.number("expected_length", Limits::ANY)?);
        }
    }
    Ok(instance)
}
