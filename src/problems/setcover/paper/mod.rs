//! The paper's methods: the improvement-value heuristic and simulated annealing.
//!
//! The reference solvers reuse the greedy construction and the indexed set.

mod annealing;
mod bit_vector;
pub(super) mod greedy;
mod improvement;
pub(super) mod indexed_set;

pub(super) use annealing::Annealing;
pub(super) use improvement::{Improvement, ImprovementRect};
