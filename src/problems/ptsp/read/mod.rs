//! Instances from TSPLIB files and CSV tables.

pub mod bundled;

use super::{Metric, Ptsp, Settings};
use crate::{
    Error, Ids, Limits, Result, Sheet, Source, Text,
    formats::tsplib::{self, COORDINATE, Distances, MOST_NODES, Tsplib},
};

pub fn read(source: &Source, settings: &Settings) -> Result<Ptsp> {
    if source.is_folder() {
        return Err(Error::input("a `ptsp` instance is a TSPLIB or CSV file, not a folder"));
    }
    let text = source.read()?;
    let name = source.file_name().to_lowercase();
    let is_named_tsplib = [".tsp", ".atsp"].iter().any(|end| name.trim_end_matches(".gz").ends_with(end));
    let file =
        if is_named_tsplib || tsplib::is_tsplib(&text) { Tsplib::parse(&text)? } else { read_csv(&text)? };
    Ptsp::new(file, settings)
}

fn read_csv(text: &Text) -> Result<Tsplib> {
    let sheet = Sheet::parse(text, &["node", "x", "y"])?;
    let cities = sheet.rows().len();
    if !(1..=MOST_NODES).contains(&cities) {
        return Err(Error::input(format!("there are {cities} cities, but there must be 1 to {MOST_NODES}")));
    }
    let points = sheet.rows().map(|row| Ok((row.number("x", COORDINATE)?, row.number("y", COORDINATE)?)));
    let mut file = from_points(sheet.ids("node")?, points.collect::<Result<_>>()?, Metric::Exact);
    if sheet.has("p") {
        let probabilities = sheet.rows().map(|row| row.number("p", Limits::at_least(0.0).at_most(1.0)));
        file.probabilities = Some(probabilities.collect::<Result<_>>()?);
    }
    Ok(file)
}

/// The contents of a TSPLIB file with these points in the plane.
pub fn from_points(ids: Ids, points: Vec<(f64, f64)>, metric: Metric) -> Tsplib {
    Tsplib {
        ids,
        distances: Distances::euclidean(&points, metric),
        layout: Some(points.clone()),
        coordinates: Some(points),
        probabilities: None,
        capacity: None,
        demands: None,
        depots: Vec::new(),
        has_fixed_edges: false,
    }
}
