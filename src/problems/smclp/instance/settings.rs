//! What `--set` can change about an instance.

use crate::{Limits, choice, parameters};

choice! {
    /// Which nodes a facility covers, besides its own.
    pub enum Coverage {
        /// The neighbours whose edge is no longer than the radius.
        Direct = "direct",
        /// The nodes whose shortest path is no longer than the radius.
        ShortestPath = "shortest_path",
    }
}

choice! {
    /// How a node that several facilities cover is counted.
    pub enum Counting {
        /// Once, as in the paper's formula 1.
        Union = "union",
        /// Once for each facility, as step 1 of its algorithm can be read.
        PerFacility = "per_facility",
    }
}

parameters! {
    /// The settings of [`Smclp`](super::Smclp).
    pub struct Settings {
        /// How many facilities to place.
        facilities: usize = 2 => Limits::at_least(1.0),
        /// The greatest expected distance at which a facility covers a node.
        radius: f64 = 14.0 => Limits::at_least(0.0),
        /// Whether distance is the length of one edge or of a shortest path.
        coverage: Coverage = Coverage::Direct,
        /// Whether a node that several facilities cover counts once or for each.
        counting: Counting = Counting::Union,
    }
}

impl Settings {
    /// The radius plus a tolerance, so that a distance that equals it covers despite rounding errors.
    pub(in crate::problems::smclp) fn limit(&self) -> f64 {
        self.radius * (1.0 + 1e-12)
    }
}
