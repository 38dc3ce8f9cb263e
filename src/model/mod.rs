//! The seam between the harness and the problems: two traits, their vocabulary and one registry.

pub(crate) mod algorithm;
pub(crate) mod drawing;
pub(crate) mod erased;
pub(crate) mod name;
pub(crate) mod opaque;
pub(crate) mod parameters;
mod problem;
pub(crate) mod record;
pub(crate) mod registry;
pub(crate) mod seconds;
pub(crate) mod source;
mod spill;

pub use algorithm::{Algorithm, Outcome, Run};
pub use drawing::{Drawing, Marker, Stroke, Tone};
pub use erased::Solved;
pub use parameters::Parameters;
pub use problem::{Evaluation, Known, Problem};
pub use registry::Registry;
pub use source::Source;
