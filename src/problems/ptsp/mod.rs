//! The probabilistic travelling salesman problem (Alipour and Meybodi).
//!
//! Each city needs a visit with its own probability. One tour is fixed beforehand and then driven
//! with the absent cities skipped; the best tour has the least expected length.

mod draw;
mod generate;
mod instance;
mod objective;
mod paper;
mod read;
mod reference;

pub use instance::{Ptsp, Settings};
use serde_json::{Value as Json, json};

pub use crate::formats::tsplib::Metric;
use crate::{
    Drawing, Error, Evaluation, Known, Problem, Provenance, Registry, Result, Sense, Source, Table, Text,
    Value,
    formats::{
        solutions,
        tsplib::{Distances, Rule},
    },
};

/// Above this many cities, external programs get coordinates in place of a distance matrix.
const MAX_MATRIX_CITIES: usize = 2000;

pub(crate) fn register(registry: &mut Registry) {
    paper::register(registry);
    reference::register(registry);
}

impl Problem for Ptsp {
    const NAME: &'static str = "ptsp";
    const ABOUT: &'static str =
        "Probabilistic TSP: the tour of least expected length when cities may be absent";
    const SENSE: Sense = Sense::Minimise;
    const OBJECTIVE: &'static str = "expected length";
    const EXTENSIONS: &'static [&'static str] = &["tsp", "atsp", "csv"];
    const INSTANCES: &'static [(&'static str, &'static str)] = read::bundled::INSTANCES;

    type Settings = Settings;
    type Solution = Vec<usize>;

    fn load(source: &Source, settings: &Settings) -> Result<Self> {
        read::read(source, settings)
    }

    fn named(name: &str, data: &Source, settings: &Settings) -> Option<Result<Self>> {
        read::bundled::named(name, data, settings)
    }

    fn evaluate(&self, tour: &Vec<usize>) -> Evaluation {
        let violations = self.violations(tour);
        if !violations.is_empty() {
            return Evaluation::new(f64::NAN).violating(violations);
        }
        let evaluation =
            Evaluation::new(self.expected_length(tour)).measure("tour_length", self.subtour_length(tour, 0));
        match self.lower_bound() {
            Some(bound) => evaluation.measure("lower_bound", bound),
            None => evaluation,
        }
    }

    fn encode(&self, tour: &Vec<usize>) -> Json {
        json!({ "tour": self.ids.encode(tour.iter().copied()) })
    }

    fn decode(&self, json: &Json) -> Result<Vec<usize>> {
        self.ids.decode(json, "tour", "city")
    }

    fn read_solution(&self, text: &Text) -> Option<Result<Vec<usize>>> {
        solutions::tour(text, &self.ids, "city")
    }

    fn implied_settings(&self) -> Vec<(&'static str, Value)> {
        let metric = match self.distances {
            Distances::Points { metric, .. } => metric,
            Distances::Matrix { .. } => Metric::Exact,
        };
        vec![
            ("p", self.common_probability.map_or("each city's own".into(), Value::from)),
            ("metric", metric.name().into()),
        ]
    }

    fn provenance(&self) -> Provenance {
        self.provenance.clone()
    }

    fn known(&self) -> Option<Known> {
        self.best_known.map(Known::best_found)
    }

    fn facts(&self) -> Vec<(&'static str, f64)> {
        let facts = [
            ("cities", Some(self.cities() as f64)),
            ("expected_cities", Some(self.probabilities.iter().sum())),
            ("tsp_optimum", self.tsp_optimum),
            ("lower_bound", self.lower_bound()),
        ];
        facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    fn tables(&self) -> Vec<(&'static str, Table)> {
        let mut table = Table::new(["node", "x", "y", "probability"]);
        for (city, &p) in self.probabilities.iter().enumerate() {
            let (x, y) = self.coordinates().map(|points| points[city]).unzip();
            table.push([(&self.ids[city]).into(), x.into(), y.into(), p.into()]);
        }
        vec![("cities", table)]
    }

    fn explain(&self, tour: &Vec<usize>) -> Vec<(&'static str, Table)> {
        let is_wanted = self.subtours > 0 && self.violations(tour).is_empty();
        Vec::from_iter(is_wanted.then(|| ("subtours", self.subtour_table(tour))))
    }

    fn draw(&self, tour: Option<&Vec<usize>>) -> Result<Vec<Drawing>> {
        draw::draw(self, tour.map(Vec::as_slice))
    }

    fn describe(&self) -> Result<Json> {
        let cities = self.cities();
        let (is_plane, is_rounded) = match &self.distances {
            Distances::Points { points, rule: Rule::Euclidean, metric } => {
                (points.iter().all(|point| point[2] == 0.0), *metric == Metric::Rounded)
            }
            _ => (false, false),
        };
        if cities > MAX_MATRIX_CITIES && !is_plane {
            return Err(Error::input(format!(
                "above {MAX_MATRIX_CITIES} cities, external programs need EUC_2D or CSV coordinates"
            )));
        }
        let row = |from| (0..cities).map(|to| self.distance(from, to)).collect();
        let matrix: Option<Vec<Vec<f64>>> =
            (cities <= MAX_MATRIX_CITIES).then(|| (0..cities).map(row).collect());
        Ok(json!({
            "nodes": self.ids.encode(0..cities),
            "p": self.probabilities,
            "coordinates": self.coordinates,
            "symmetric": self.symmetric,
            "distances": matrix,
            "rounded": is_plane.then_some(is_rounded),
        }))
    }
}
