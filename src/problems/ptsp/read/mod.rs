//! Instances from TSPLIB files and CSV tables.

pub mod bundled;

use super::{Metric, Ptsp, Settings, instance::DEFAULT_PROBABILITY};
use crate::{
    Error, Ids, Limits, Result, Sheet, Source, Text,
    formats::{
        columns::{Column, NODE},
        places::{self, Places},
        tsplib::{self, COORDINATE, MAX_NODES, Tsplib},
    },
    text::warning::warn,
};

const PROBABILITY: Column = Column::optional(
    "p",
    &[
        "probability",
        "prob",
        "probabilities",
        "p_i",
        "pi",
        "pr",
        "p_visit",
        "visit_probability",
        "visit_prob",
    ],
);

pub fn read(source: &Source, settings: &Settings) -> Result<Ptsp> {
    if source.is_folder() {
        return Err(Error::input("a `ptsp` instance is a TSPLIB or CSV file, not a folder"));
    }
    let text = source.read()?;
    let name = source.file_name().to_lowercase();
    let is_named_tsplib = [".tsp", ".atsp"].iter().any(|end| name.trim_end_matches(".gz").ends_with(end));
    let file = if is_named_tsplib || tsplib::is_tsplib(&text) {
        Tsplib::parse(&text)?
    } else {
        read_table(&text, settings)?
    };
    file.distances.warn_of_zeros(settings.metric, text.name());
    let capacity = file.capacity.map(|_| "CAPACITY".to_string());
    let demands = file.demands.as_ref().map(|_| "DEMAND_SECTION".to_string());
    let dropped: Vec<String> = capacity.into_iter().chain(demands).chain(file.unread.clone()).collect();
    if !dropped.is_empty() {
        warn(
            text.name(),
            format_args!("`ptsp` reads only the cities, and leaves out {}", dropped.join(", ")),
        );
    }
    Ptsp::new(file, settings)
}

fn read_table(text: &Text, settings: &Settings) -> Result<Tsplib> {
    let sheet = Sheet::with_places(text, &[NODE, PROBABILITY], true)?;
    let cities = sheet.rows().len();
    if !(1..=MAX_NODES).contains(&cities) {
        return Err(Error::input(format!("there are {cities} cities, but there must be 1 to {MAX_NODES}")));
    }
    let ids = sheet.ids("node")?;
    let places = Places::read(&sheet, COORDINATE)?.expect("the coordinates are required");
    let mut file = from_places(ids, places, Metric::Exact);
    if sheet.has("p") {
        let probabilities = sheet.rows().map(|row| row.number("p", Limits::at_least(0.0).at_most(1.0)));
        file.probabilities = Some(probabilities.collect::<Result<_>>()?);
    } else if settings.p.is_none() {
        let instead =
            format!("every city gets p = {DEFAULT_PROBABILITY}; name a column `p`, or use `--set p=...`");
        sheet.warn_of_unread(&instead, |_| true);
    }
    Ok(file)
}

/// The contents of a TSPLIB file with these points in the plane.
pub fn from_points(ids: Ids, points: Vec<(f64, f64)>, metric: Metric) -> Tsplib {
    from_places(ids, Places { points, is_geographic: false }, metric)
}

fn from_places(ids: Ids, places: Places, metric: Metric) -> Tsplib {
    Tsplib {
        ids,
        distances: places.distances(metric),
        layout: Some(places::layout(&places.points, places.is_geographic)),
        coordinates: Some(places.points),
        probabilities: None,
        capacity: None,
        demands: None,
        depots: Vec::new(),
        has_fixed_edges: false,
        unread: Vec::new(),
    }
}
