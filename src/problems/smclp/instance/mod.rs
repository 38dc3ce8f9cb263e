//! An instance: a graph with weighted nodes, and a length distribution for each edge.

pub(super) mod describe;
pub(super) mod graph;
pub(super) mod length;
mod precision;
mod sampler;
mod settings;

use std::sync::OnceLock;

use graph::Graph;
use length::Length;
pub use sampler::Sampler;
pub use settings::{Counting, Coverage, Settings};

use super::objective::{Optimum, traps::Traps};
use crate::{Provenance, Run};

/// A graph with weighted nodes and edges of random length. A solution lists the positions of the nodes that
/// get a facility.
///
/// An algorithm learns about lengths from [`Smclp::sampler`] alone. The methods of
/// [`Problem`](crate::Problem) are meant for the harness. They use the true means, so an algorithm that
/// calls them is no longer a sampling algorithm.
pub struct Smclp {
    pub(super) graph: Graph,
    /// The length distributions. A sampling algorithm must not read them or their means.
    pub(super) true_lengths: Vec<Length>,
    pub(super) true_means: Vec<f64>,
    pub(super) max_length: f64,
    /// Where to draw the nodes, if the instance says.
    pub(super) positions: Option<Vec<(f64, f64)>>,
    pub(super) provenance: Provenance,
    /// Whether the instance offers the table `precision`, which is too large to build for every graph.
    pub(super) has_precision_table: bool,
    pub(super) optimum: OnceLock<Option<Optimum>>,
    pub(super) traps: OnceLock<Option<Traps>>,
}

impl Smclp {
    /// Each node's weight.
    pub fn weights(&self) -> &[f64] {
        &self.graph.weights
    }

    /// The two nodes of each edge.
    pub fn edges(&self) -> &[[usize; 2]] {
        &self.graph.edges
    }

    /// The number of facilities, the radius and the rules of coverage.
    pub fn settings(&self) -> &Settings {
        &self.graph.settings
    }

    /// A length that no draw of any edge exceeds.
    pub fn max_length(&self) -> f64 {
        self.max_length
    }

    /// The source of edge lengths for one run, which it charges for every draw.
    pub fn sampler<'a>(&'a self, run: &'a mut Run) -> Sampler<'a> {
        Sampler::new(self, run)
    }

    pub(super) fn new(
        graph: Graph,
        lengths: Vec<Length>,
        positions: Option<Vec<(f64, f64)>>,
        provenance: Provenance,
    ) -> Self {
        let means = lengths.iter().map(Length::mean).collect();
        let max_length = lengths.iter().map(Length::longest).fold(0.0, f64::max);
        Self {
            graph,
            true_lengths: lengths,
            true_means: means,
            max_length,
            positions,
            provenance,
            has_precision_table: false,
            optimum: OnceLock::new(),
            traps: OnceLock::new(),
        }
    }

    /// Whether the edge's mean length is within the radius.
    pub(super) fn is_short(&self, edge: usize) -> bool {
        self.true_means[edge] <= self.graph.settings.limit()
    }
}
