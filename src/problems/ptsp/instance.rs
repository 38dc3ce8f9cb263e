//! An instance: the cities, their distances and their probabilities.

use rand::Rng as _;

use super::Metric;
use crate::{
    Basis, Error, Ids, Limits, Provenance, Result, Rng,
    formats::tsplib::{Distances, Tsplib},
    parameters,
};

pub(super) const DEFAULT_PROBABILITY: f64 = 0.5;

parameters! {
    /// What can be changed about an instance.
    pub struct Settings {
        /// The probability that a city needs a visit. Left out: the file's p for each city, or else 0.5.
        p: Option<f64> = None => Limits::at_least(0.0).at_most(1.0),
        /// Whether distances are rounded. Left out: a TSPLIB file's own rule, and exact for CSV.
        metric: Option<Metric> = None,
        /// The length of an optimal TSP tour, for the lower bound. The five TSPLIB instances know theirs.
        tsp_optimum: Option<f64> = None => Limits::at_least(0.0),
        /// Tabulate and draw this many of a tour's subtours L0, L1, ... as in the paper's Figure 3.
        subtours: usize = 0 => Limits::at_least(0.0).at_most(12.0),
    }
}

/// Cities, the distances between them, and the probability that each needs a visit.
///
/// A solution lists every city once, by its position counted from 0.
#[derive(Debug, Clone)]
pub struct Ptsp {
    pub(super) ids: Ids,
    pub(super) distances: Distances,
    pub(super) symmetric: bool,
    /// An upper bound on all distances, up to their rounding.
    pub(super) diameter: f64,
    pub(super) probabilities: Vec<f64>,
    /// The one p of all cities, if they share it.
    pub(super) common_probability: Option<f64>,
    pub(super) coordinates: Option<Vec<(f64, f64)>>,
    /// Where to draw the cities, which a matrix file may give without having coordinates.
    pub(super) layout: Option<Vec<(f64, f64)>>,
    pub(super) tsp_optimum: Option<f64>,
    pub(super) best_known: Option<f64>,
    pub(super) subtours: usize,
    pub(super) provenance: Provenance,
}

impl Ptsp {
    pub(super) fn new(file: Tsplib, settings: &Settings) -> Result<Self> {
        let cities = file.ids.len();
        let probabilities = match (settings.p, file.probabilities) {
            (None, Some(own)) => own,
            (p, _) => vec![p.unwrap_or(DEFAULT_PROBABILITY); cities],
        };
        let common_probability =
            Some(probabilities[0]).filter(|&p| probabilities.iter().all(|&own| own == p));
        let distances = file.distances.with_metric(settings.metric);
        let symmetric = distances.is_symmetric();
        if settings.tsp_optimum.is_some() && !(symmetric && common_probability.is_some()) {
            return Err(Error::input(
                "`tsp_optimum` gives a lower bound only for symmetric distances and one p for all cities",
            ));
        }
        let diameter = match &distances {
            Distances::Matrix { entries, .. } => entries.iter().copied().fold(0.0, f64::max),
            Distances::Points { .. } => {
                2.0 * (0..cities).map(|to| distances.between(0, to)).fold(0.0, f64::max)
            }
        };
        let provenance = if file.has_fixed_edges {
            Provenance::new(
                Basis::StandIn,
                "The file's fixed edges are left out: the PTSP has no such constraint.",
            )
        } else {
            Provenance::original()
        };
        Ok(Self {
            ids: file.ids,
            distances,
            symmetric,
            diameter,
            probabilities,
            common_probability,
            coordinates: file.coordinates,
            layout: file.layout,
            tsp_optimum: settings.tsp_optimum,
            best_known: None,
            subtours: settings.subtours.min(cities - 1),
            provenance,
        })
    }

    /// How many cities there are.
    pub fn cities(&self) -> usize {
        self.probabilities.len()
    }

    /// The distance from one city to another, which need not equal the distance back.
    #[inline]
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.distances.between(from, to)
    }

    /// The probability that each city needs a visit.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// Each city's x and y, or longitude and latitude, unless the instance is only a distance matrix.
    pub fn coordinates(&self) -> Option<&[(f64, f64)]> {
        self.coordinates.as_deref()
    }

    /// Marks the instance as a stand-in for one that the paper does not give.
    pub(super) fn into_stand_in(self, note: &str) -> Self {
        Self { provenance: Provenance::new(Basis::StandIn, note), ..self }
    }

    pub(super) fn violations(&self, tour: &[usize]) -> Vec<String> {
        let mut visits = vec![0; self.cities()];
        for &city in tour {
            match visits.get_mut(city) {
                Some(count) => *count += 1,
                None => return vec![format!("there is no city at position {city}")],
            }
        }
        let report = |fault: &str, is_faulty: fn(usize) -> bool| {
            let faulty: Vec<usize> = (0..self.cities()).filter(|&city| is_faulty(visits[city])).collect();
            let named: Vec<String> = faulty.iter().take(10).map(|&city| self.ids[city].to_string()).collect();
            match faulty.len() {
                0 => None,
                1 => Some(format!("city {} is {fault}", named[0])),
                2..=10 => Some(format!("cities {} are {fault}", named.join(", "))),
                count => Some(format!("cities {} and {} more are {fault}", named.join(", "), count - 10)),
            }
        };
        let faults =
            [report("missing", |count| count == 0), report("visited more than once", |count| count > 1)];
        faults.into_iter().flatten().collect()
    }
}

/// The Fisher-Yates shuffle. It draws without rejection, which leaves a bias below n / 2^64.
pub(super) fn shuffle(cities: &mut [usize], rng: &mut Rng) {
    for last in 1..cities.len() {
        let drawn = (u128::from(rng.next_u64()) * (last as u128 + 1)) >> 64;
        cities.swap(last, drawn as usize);
    }
}
